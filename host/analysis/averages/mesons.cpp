// From the meson correlators of an ensemble to its meson masses.
#include <fmt/format.h>

#include "host/analysis/analysis_hooks.hpp"
#include "host/analysis/averages/meson_masses.hpp"
#include "host/observables/mesons/mesons.hpp"

namespace fugacity {

Averaging analyze_mesons(const EnsembleAnalysis& analysis) {
  return [&analysis](const Sampling& sampling) {
    EnsembleResult& result = analysis.result;
    auto& [kaon, eta] = result.strange_mesons;
    for (const auto& [masses, kind] : {std::pair{&result.mesons, MesonKind{}}, {&kaon, kKaon}, {&eta, kEta}}) {
      *masses = meson_masses(analysis.ensemble, sampling.for_fits(), analysis.options.meson_range, kind);
      if (!*masses) continue;
      result.warn_of_gaps((*masses)->configurations, fmt::format("mesons along {}", axis_name((*masses)->axis)));
      result.notes.add((*masses)->notes);
    }
  };
}

}  // namespace fugacity
