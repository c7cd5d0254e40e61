// What the parts of a job cost on a CPU, relative to each other. They were timed on 16³×4 with AVX-512, to about a
// fifth. Plans that must not depend on a clock take their prices from here, or from gpu_model.hpp.
#pragma once

#include "host/hmc/workload.hpp"

namespace fugacity::cpu_prices {

// For the balance, in iterations of a full solve for traces.

inline constexpr Workload kOfHmc{.trajectories = 50,
                                 .gauge_forces = 6,
                                 .rough_quark_forces = 10,
                                 .precise_quark_forces = 34,
                                 .solver_iterations = 1.5};
inline constexpr double kLooseIteration = 0.7;
/// Preparing the matrix of one flavour, and its polynomials.
inline constexpr double kSetUp = 200;

// For the time left, where no pilot has counted iterations. The unit is one loose (truncated) solve.

inline constexpr double kFullSolve = 5;
inline constexpr double kGaugeForce = 2;
inline constexpr double kStep = 30;
inline constexpr double kQuenchedStep = 4;

// A GPU has no SSOR. It takes this many even-odd iterations for each iteration of a CPU. They are the means over the
// two fields of docs/measuring.md, from a CPU with and without its sweeps.

inline constexpr double kGpuIterationsInHmc = 1.6;
inline constexpr double kGpuIterationsInLooseSolves = 1.45;
inline constexpr double kGpuIterationsInFullSolves = 1.8;

}  // namespace fugacity::cpu_prices
