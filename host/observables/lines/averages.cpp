// From the correlators of an ensemble to its free energies and screening masses.
#include <fmt/format.h>

#include <algorithm>

#include "host/analysis/analysis_hooks.hpp"
#include "host/analysis/screening/line_windows.hpp"
#include "host/analysis/windows/window_results.hpp"
#include "host/model/tolerances.hpp"
#include "host/observables/lines/lines.hpp"
#include "host/observables/traces/traces.hpp"

namespace fugacity {
namespace {

/// From the correlation length that the traces have found. A pair of lines and a density count as two factors.
std::vector<TermWindow> candidate_windows(const EnsembleAnalysis& analysis) {
  const Extents& extents = analysis.ensemble.parameters.extents;
  const int largest = largest_pair_window(extents);
  if (const std::optional<int> side = analysis.options.parts.get<WindowOptions>().fixed_side())
    return *side <= largest ? std::vector<TermWindow>{{.window = *side}} : std::vector<TermWindow>{};
  const std::optional<Decay> decay = analysis.result.parts.get<WindowResults>().decay;
  return decay ? windows_with_tails(extents, largest, *decay, 2, 4) : std::vector<TermWindow>{};
}

}  // namespace

void LineObservable::declare_analysis_options(AnalysisOptions& options, std::vector<AnalysisOption>& table) const {
  for (int order = 0; order < std::ssize(kScreeningRanges); ++order) {
    const auto& [first, last] = kScreeningRanges[order];
    table.push_back(
        {fmt::format("range{}", order),
         fmt::format("The first and last rT of the screening fits of order {} (default: {} {})", order, first, last),
         &options.screening_ranges[order]});
  }
}

void LineObservable::check_options(const AnalysisOptions& options) const {
  for (const auto& [first, last] : options.screening_ranges) {
    if (!(first >= 0 && first < last))
      throw InputError(fmt::format("a range of rT must rise from 0 or more, unlike {} to {}", first, last));
  }
}

void LineObservable::check_data(const Measurement& measurement) const {
  const Rows& products = measurement.parts.get<LocalLines>().products;
  if (products.empty()) return;
  const auto is_whole = [&](const auto& row) {
    return std::ssize(row) == std::ptrdiff_t{kPairProducts} * largest_pair_window(measurement.extents);
  };
  if (products.size() != pair_classes(measurement.extents).size() || !std::ranges::all_of(products, is_whole)) {
    throw InputError(fmt::format("the measurement of '{}' has local correlators that do not match its lattice",
                                 measurement.field_file));
  }
}

// Their orders in μ come from the traces.
void LineObservable::add_doubts(const Measurement& measurement, Doubts& doubts) const {
  if (measurement.lines) kGaugeFixingLimit.judge(measurement.lines->gauge_tolerance, doubts);
  doubts.merge(TraceObservable().doubts(measurement));
}

void LineObservable::fill_gap(Measurement& best, Measurement& other) const {
  if (!TraceObservable().is_sound(other) && TraceObservable().is_sound(best)) other.parts.get<LocalLines>() = {};
  const auto merit = [](const Measurement& m) {
    return std::tuple(m.lines.has_value(), m.lines && m.lines->gauge_tolerance <= kGaugeFixingLimit.loosest,
                      !m.parts.get<LocalLines>().products.empty());
  };
  if (merit(other) <= merit(best)) return;
  best.lines = std::move(other.lines);
  best.parts.get<LocalLines>() = std::move(other.parts.get<LocalLines>());
}

Observable::Averaging LineObservable::analyze(const EnsembleAnalysis& analysis) const {
  return [&analysis](const Sampling& sampling) {
    EnsembleResult& result = analysis.result;
    if (result.parameters.quark.imaginary_mu != 0) {
      if (std::ranges::any_of(analysis.ensemble.configurations,
                              [](const Measurement& m) { return m.lines.has_value(); }))
        result.notes.emplace_back("the heavy quarks are left out: their expansion is about mu = 0");
      return;
    }
    const auto temperature = result.tabulated ? std::optional(result.tabulated->t_over_tpc.value) : std::nullopt;
    result.heavy_quarks = heavy_quarks(analysis.ensemble, sampling.for_fits(), temperature,
                                       analysis.options.screening_ranges, candidate_windows(analysis));
    if (!result.heavy_quarks) return;
    result.warn_of_gaps(result.heavy_quarks->configurations, "Polyakov-line correlators");
    std::ranges::copy(result.heavy_quarks->notes, std::back_inserter(result.notes));
    if (const std::optional<int> side = analysis.options.parts.get<WindowOptions>().fixed_side()) {
      if (result.heavy_quarks->window == 0) {
        result.notes.emplace_back("the heavy quarks take the whole volume: their correlators lack the fixed window");
      } else {
        result.warn(fixed_window_warning(*side));
      }
    }
    if (result.heavy_quarks->disagrees_with_whole_volume)
      result.warn(disagreement_warning("the heavy quarks' second order"));
    for (ScreeningFit& fit : result.heavy_quarks->fits) {
      const auto found = result.published.find(published_name(fit.quantity, kChannelNames[fit.channel]));
      if (found != result.published.end()) fit.published = found->second;
    }
  };
}

}  // namespace fugacity
