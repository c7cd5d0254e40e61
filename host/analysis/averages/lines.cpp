// From the Polyakov-line correlators of an ensemble to its free energies and screening masses.

#include <algorithm>

#include "host/analysis/analysis_hooks.hpp"
#include "host/analysis/ensembles/spacings.hpp"
#include "host/analysis/windows/window_rule.hpp"
#include "host/observables/lines/local_lines.hpp"

namespace fugacity {
namespace {

/// The windows that the heavy quarks may take, by the correlation length of the traces. A pair of Polyakov lines and a
/// density count as two factors.
std::vector<TermWindow> candidate_windows(const EnsembleAnalysis& analysis) {
  const Extents& extents = analysis.ensemble.parameters.extents;
  const int largest = largest_pair_window(extents);
  if (const std::optional<int> side = analysis.options.windows.fixed_side())
    return *side <= largest ? std::vector<TermWindow>{{.window = *side}} : std::vector<TermWindow>{};
  const std::optional<Decay> decay = analysis.result.windows.decay;
  return decay ? windows_with_tails(extents, inverse_temperature(analysis.ensemble.parameters), largest, *decay, 2, 4)
               : std::vector<TermWindow>{};
}

}  // namespace

Averaging analyze_lines(const EnsembleAnalysis& analysis) {
  return [&analysis](const Sampling& sampling) {
    EnsembleResult& result = analysis.result;
    if (result.parameters.quark.imaginary_mu != 0) {
      if (std::ranges::any_of(analysis.ensemble.configurations,
                              [](const Measurement& m) { return m.lines.has_value(); }))
        result.notes.add(Code::no_heavy_quarks);
      return;
    }
    const auto temperature = result.tabulated ? std::optional(result.tabulated->t_over_tpc.value) : std::nullopt;
    result.heavy_quarks = heavy_quarks(analysis.ensemble, sampling.for_fits(), temperature,
                                       analysis.options.screening_ranges, candidate_windows(analysis));
    if (!result.heavy_quarks) return;
    result.warn_of_gaps(result.heavy_quarks->configurations, "Polyakov-line correlators");
    result.notes.add(result.heavy_quarks->notes);
    if (const std::optional<int> side = analysis.options.windows.fixed_side()) {
      result.notes.add(result.heavy_quarks->window > 0
                           ? Remark(Code::fixed, *side)
                           : Remark(Code::whole_volume, "heavy quarks", "their correlators lack the fixed window"));
    }
    if (result.heavy_quarks->disagrees_with_whole_volume)
      result.notes.add({Code::disagreement, "the heavy quarks' second order"});
    for (ScreeningFit& fit : result.heavy_quarks->fits) {
      const auto found = result.published.find(published_name(fit.quantity, kChannelNames[fit.channel]));
      if (found != result.published.end()) fit.published = found->second;
    }
  };
}

}  // namespace fugacity
