#include "host/hmc/rational.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "cuda/api/setting_names.hpp"
#include "host/hmc/zolotarev.hpp"

namespace fugacity {

namespace {

/// The range of |Q| that is assumed before any eigenvalue is known.
constexpr SpectralRange kWideRange{1e-3, 10};
/// The factors by which the range exceeds the known spectrum. A wider range costs a few poles, but no iterations.
constexpr double kMarginBelow = 10;
constexpr double kMarginAbove = 1.5;
/// The bound on the error of ln |det Q|, which sums that of R over 6 V eigenvalues.
constexpr double kErrorOfLogDeterminant = 1e-4;
/// The error of the force's rational function over the force solver's tolerance. It then disturbs H about as much as
/// the solves do.
constexpr double kForceErrorPerTolerance = 6;
constexpr double kLeastError = 1e-13;

SpectralRange met_spectrum(std::span<const TrajectoryRecord> history, int thermalize) {
  const auto known = history.first(std::min<std::size_t>(history.size(), std::max(1, thermalize)));
  SpectralRange met;
  for (const TrajectoryRecord& record : known.subspan(known.size() / 2)) met = met.joined(record.spectrum);
  met.lowest = std::max(met.lowest, met.highest * kMarginAbove * kMarginBelow / kWidestRange);
  return met;
}

}  // namespace

void RationalPlan::require_range(const SpectralRange& spectrum) const {
  const SpectralRange& range = in_action.range;
  if (range.contains(spectrum)) return;
  const SpectralRange wider = range.joined({spectrum.lowest / kMarginBelow, spectrum.highest * kMarginAbove});
  throw ComputationError(
      fmt::format("the eigenvalues of the strange quark's |Q|, {:.3g} to {:.3g}, have left the range of its rational "
                  "function, {:.3g} to "
                  "{:.3g}. The trajectories so far are sound; go on with {} {:.2g},{:.2g}",
                  spectrum.lowest, spectrum.highest, range.lowest, range.highest, setting_name("strange-range"),
                  wider.lowest, wider.highest));
}

std::optional<RationalPlan> rational_plan(const HmcSettings& tuned, const Extents& extents,
                                          std::span<const TrajectoryRecord> history) {
  if (tuned.quark.single_flavours().empty()) return std::nullopt;
  const SpectralRange usual =
      history.empty() ? tuned.strange_range.value_or(kWideRange) : met_spectrum(history, tuned.thermalize);
  const SpectralRange safe =
      history.empty()
          ? usual
          : tuned.strange_range.value_or(SpectralRange{usual.lowest / kMarginBelow, usual.highest * kMarginAbove});
  const RationalFunction in_action =
      zolotarev_within(safe, std::max(kLeastError, kErrorOfLogDeterminant / (6.0 * extents.volume())));
  const double error = kForceErrorPerTolerance * tuned.integrator.force_solver.tolerance;
  // Beyond its range, the function of the force can only lower the acceptance.
  return RationalPlan{in_action, error <= 10 * in_action.error ? in_action : zolotarev_within(usual, error)};
}

}  // namespace fugacity
