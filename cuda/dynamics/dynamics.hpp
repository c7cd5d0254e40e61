// The target's implementation of Dynamics.
#pragma once

#include "cuda/api/engine.hpp"
#include "cuda/lattice/links.hpp"

namespace fugacity::FUGACITY_TARGET {

std::unique_ptr<Dynamics> make_dynamics(Links& links, const GaugeAction& gauge, const QuarkAction& quark,
                                        std::span<const double> hasenbusch_shifts);

}  // namespace fugacity::FUGACITY_TARGET
