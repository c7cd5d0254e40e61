// From the correlators of an ensemble to its free energies and screening masses.
#include <fmt/format.h>

#include <algorithm>

#include "host/analysis/analysis_hooks.hpp"
#include "host/observables/lines/lines.hpp"

namespace fugacity {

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

void LineObservable::fill_gap(Measurement& best, Measurement& other) const {
  if (!best.lines) best.lines = std::move(other.lines);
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
    result.heavy_quarks =
        heavy_quarks(analysis.ensemble, sampling.for_fits(), temperature, analysis.options.screening_ranges);
    if (!result.heavy_quarks) return;
    std::ranges::copy(result.heavy_quarks->notes, std::back_inserter(result.notes));
    for (ScreeningFit& fit : result.heavy_quarks->fits) {
      const auto found = result.published.find(published_name(fit.quantity, kChannelNames[fit.channel]));
      if (found != result.published.end()) fit.published = found->second;
    }
  };
}

}  // namespace fugacity
