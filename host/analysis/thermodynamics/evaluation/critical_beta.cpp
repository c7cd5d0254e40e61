#include "host/analysis/thermodynamics/evaluation/critical_beta.hpp"

#include <algorithm>
#include <cmath>

#include "host/statistics/checks/fit_checks.hpp"

namespace fugacity {

namespace {

/// Whether the Polyakov loop more than doubles over the scan, by three errors. Noise alone can make a doubtful peak,
/// but not this rise.
bool leads_to_deconfinement(const Transition& scan) {
  const Estimate twice_first = scan.points.front().loop.times(2);
  const Estimate& last = scan.points.back().loop;
  return last.value - twice_first.value > 3 * std::hypot(last.error.value_or(0), twice_first.error.value_or(0));
}

/// The fit of a doubtful peak places it no better than to half a step of the scan.
Estimate doubtful_position(const Transition& scan) {
  Estimate position = scan.position;
  for (std::size_t i = 0; i + 1 < scan.points.size(); ++i) {
    const double low = scan.points[i].coupling;
    const double high = scan.points[i + 1].coupling;
    if (low <= position.value && position.value <= high)
      position.error = std::max(position.error.value_or(0), (high - low) / 2);
  }
  return position;
}

FittedValue place_of_peak(const Transition& scan) {
  if (scan.remark.empty()) return {scan.position};
  if (scan.remark.is_only(Code::rival_peak) || !leads_to_deconfinement(scan)) return {};
  if (!scan.bracket) return {doubtful_position(scan), 0, scan.remark};
  const auto [low, high] = *scan.bracket;
  int shortfall = 0;
  for (const ScanPoint& point : scan.points) {
    if (low <= point.coupling && point.coupling <= high)
      shortfall = std::max(shortfall, point.susceptibility.shortfall);
  }
  return {
      {(low + high) / 2, (high - low) / 2, shortfall}, 0, joined_remarks({scan.remark, shortfall_remark(shortfall)})};
}

}  // namespace

FittedValue critical_beta_of(const PairedLine& line, const ThermodynamicOptions& options,
                             std::span<const Transition> transitions) {
  if (const std::optional<double> given = options.critical_beta(line.time_extent())) return {{*given, 0.0}};
  for (const Transition& scan : transitions) {
    const auto is_in_scan = [&](const EnsemblePair& pair) { return std::ranges::count(scan.ensembles, pair.hot) > 0; };
    if (scan.coupling != ScannedCoupling::beta || !std::ranges::all_of(line.pairs, is_in_scan)) continue;
    if (FittedValue peak = place_of_peak(scan); line.spans(peak.estimate.value)) return peak;
  }
  return {};
}

}  // namespace fugacity
