#include "host/analysis/gaussian/phase_fit.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "host/analysis/gaussian/reweighting.hpp"
#include "host/statistics/fits.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

/// The squared phase ⟨θ²⟩_F = ⟨θ²⟩ exp(offset + slope z), where z is F in standard form.
struct Exponential {
  double offset = 0;
  double slope = 0;
};

/// `tilt` is ⟨θ² z⟩ / ⟨θ²⟩ for the phase θ. It equals the mean of z under the weight exp(slope z), which rises with the
/// slope.
std::optional<Exponential> match_moments(std::span<const double> z, double tilt, const SampleWeights& prior) {
  const auto [lowest, highest] = std::ranges::minmax(z);
  if (lowest == highest) return Exponential{};
  if (tilt <= lowest || tilt >= highest) return std::nullopt;
  const std::vector<double> flat(z.size());
  const auto solution = least_squares(
      [&](std::span<const double> slope, std::span<double> residual) {
        const LogWeights weights(flat, slope[0], z, prior);
        residual[0] = weights.mean_of(z) - tilt;
      },
      1, {tilt});
  if (!solution) return std::nullopt;
  const LogWeights weights(flat, solution->front(), z, prior);
  if (std::abs(weights.mean_of(z) - tilt) > 1e-8 || std::isnan(weights.log_mean())) return std::nullopt;
  return Exponential{-weights.log_mean(), solution->front()};
}

std::optional<Exponential> minimise_squares(std::span<const PhaseMoments> configurations, std::span<const double> z,
                                            double theta2, const SampleWeights& weights) {
  const auto solution = least_squares(
      [&](std::span<const double> x, std::span<double> residuals) {
        for (std::size_t i = 0; i < z.size(); ++i) {
          residuals[i] = std::sqrt(weights[i]) * (configurations[i].theta2 / theta2 - std::exp(x[0] + x[1] * z[i]));
        }
      },
      static_cast<int>(z.size()), {0, 0});
  return solution ? std::optional(Exponential{solution->front(), solution->back()}) : std::nullopt;
}

}  // namespace

PhaseFit fit_phase(std::span<const PhaseMoments> configurations, PhaseAnsatz ansatz, const SampleWeights& weights) {
  const StandardForm standard(transformed(configurations, &PhaseMoments::f), weights);
  const std::vector<double>& z = standard.values;
  const double theta2 = average(configurations, &PhaseMoments::theta2, weights);
  const double theta2_z =
      (average(configurations, &PhaseMoments::theta2_f, weights) - theta2 * standard.mean) * standard.inverse_width;

  std::optional<Exponential> exponential;
  if (theta2 > 0 && ansatz == PhaseAnsatz::moments) exponential = match_moments(z, theta2_z / theta2, weights);
  if (theta2 > 0 && ansatz == PhaseAnsatz::paper) exponential = minimise_squares(configurations, z, theta2, weights);

  PhaseFit fit;
  for (const double value : z) {
    fit.theta2.push_back(exponential ? theta2 * std::exp(exponential->offset + exponential->slope * value)
                                     : theta2 + theta2_z * value);
  }
  if (exponential) {
    fit.x2 = exponential->slope * standard.inverse_width;
    fit.x1 = std::log(theta2) + exponential->offset - fit.x2 * standard.mean;
  }
  return fit;
}

}  // namespace fugacity
