#include "host/hmc/step_tuning.hpp"

#include <algorithm>
#include <cmath>

namespace fugacity {
namespace {

/// In equilibrium the rejection rate equals ⟨tanh(|ΔH| / 2)⟩, which scatters far less than a count of rejections.
/// Each ΔH is scaled to `steps` by the order of the scheme; beyond the cap that scaling does not hold.
double predicted_acceptance(std::span<const TrajectoryRecord> history, int order, int steps) {
  constexpr double kCap = 4;
  double rejection = 0;
  for (const TrajectoryRecord& record : history) {
    const double scaling = std::pow(static_cast<double>(record.steps) / steps, order);
    rejection += std::tanh(std::min(std::abs(record.delta_h), kCap) * scaling / 2);
  }
  return 1 - rejection / static_cast<double>(history.size());
}

}  // namespace

int initial_steps(const Extents& extents, double length, int order) {
  return static_cast<int>(std::ceil(0.8 * length * std::pow(extents.volume(), 0.5 / order)));
}

int tuned_steps(std::span<const TrajectoryRecord> history, int order, double target_acceptance) {
  const auto recent = history.subspan(history.size() / 2);
  const auto miss = [&](int steps) { return std::abs(predicted_acceptance(recent, order, steps) - target_acceptance); };
  // Small changes keep one lucky trajectory from leading into instability.
  const int last = history.back().steps;
  int best = std::max(1, last - std::max(1, last / 5));
  for (int steps = best + 1; steps <= last + std::max(1, last / 2); ++steps) {
    if (miss(steps) < miss(best)) best = steps;
  }
  return best;
}

}  // namespace fugacity
