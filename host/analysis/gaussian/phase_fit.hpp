// The width ⟨θ²⟩_F of the determinant's phase θ at a fixed logarithm F of its modulus.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "host/products/phase_moments.hpp"
#include "host/statistics/estimate.hpp"
#include "host/statistics/sample_weights.hpp"
#include "host/support/named.hpp"

namespace fugacity {

/// The form of the squared phase against F. `moments` and `linear` reproduce ⟨θ²⟩ and ⟨θ² F⟩, which is what the
/// expansion through μ⁴ asks for.
enum class PhaseAnsatz {
  moments,  ///< exp(x_1 + x_2 F), by least squares with the weights 1 / ⟨θ²⟩_F.
  paper,    ///< exp(x_1 + x_2 F), by least squares with equal weights.
  linear,   ///< A straight line, which serves also if the noise leaves ⟨θ²⟩ at zero or below.
};
constexpr auto vocabulary(PhaseAnsatz /*any*/) { return Vocabulary<2>{"fit of the phase", {"moments", "paper"}}; }

struct PhaseFit {
  double x1 = kUndefined;  ///< x_1 and x_2 are undefined for a straight line.
  double x2 = kUndefined;
  std::vector<double> theta2;  ///< The fitted squared phase ⟨θ²⟩_F at the F of each configuration.
};

/// Fits the squared phase against F. Falls back on the straight line if no exponential fits. The paper's
/// ansatz takes no negative weights.
PhaseFit fit_phase(std::span<const PhaseMoments> configurations, PhaseAnsatz ansatz, const SampleWeights& weights = {});

/// The weighted mean over configurations of a member or a function.
template <class Quantity>
double average(std::span<const PhaseMoments> configurations, Quantity quantity, const SampleWeights& weights = {}) {
  double sum = 0;
  for (std::size_t i = 0; i < configurations.size(); ++i) sum += weights[i] * std::invoke(quantity, configurations[i]);
  return sum / weights.sum(configurations.size());
}

}  // namespace fugacity
