// From the correlators of an ensemble to its meson masses.
#include <fmt/format.h>

#include <algorithm>

#include "cuda/api/setting_names.hpp"
#include "host/analysis/analysis_hooks.hpp"
#include "host/observables/mesons/masses.hpp"
#include "host/observables/mesons/mesons.hpp"

namespace fugacity {

void MesonObservable::declare_analysis_options(AnalysisOptions& options, std::vector<AnalysisOption>& table) const {
  table.push_back({"meson-range",
                   "The first and last distance of the meson fits (default: a third and a half of the extent)",
                   &options.meson_range});
}

void MesonObservable::check_options(const AnalysisOptions& options) const {
  const std::optional<MesonRange>& range = options.meson_range;
  if (range && (range->first < 1 || range->second - 2 < range->first))
    throw InputError(setting_name("meson-range") + " must hold three or more distances, from 1 or more");
}

void MesonObservable::drop_strange(Measurement& measurement) const { measurement.parts.get<StrangeMesons>() = {}; }

void MesonObservable::fill_gap(Measurement& best, Measurement& other) const {
  if (!best.mesons) best.mesons = std::move(other.mesons);
  if (auto& own = best.parts.get<StrangeMesons>(); own.kaon.sources == 0)
    own = std::move(other.parts.get<StrangeMesons>());
}

Observable::Averaging MesonObservable::analyze(const EnsembleAnalysis& analysis) const {
  return [&analysis](const Sampling& sampling) {
    EnsembleResult& result = analysis.result;
    auto& [kaon, eta] = result.parts.get<StrangeMasses>();
    for (const auto& [masses, kind] : {std::pair{&result.mesons, MesonKind{}}, {&kaon, kKaon}, {&eta, kEta}}) {
      *masses = meson_masses(analysis.ensemble, sampling.for_fits(), analysis.options.meson_range, kind);
      if (*masses)
        result.warn_of_gaps((*masses)->configurations, fmt::format("mesons along {}", axis_name((*masses)->axis)));
      for (const std::string& note : masses->value_or(MesonMasses{}).notes) {
        if (std::ranges::count(result.notes, note) == 0) result.notes.push_back(note);
      }
    }
  };
}

}  // namespace fugacity
