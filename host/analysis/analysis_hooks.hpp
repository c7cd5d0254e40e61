// The steps that analyse one observable in one ensemble. averages/ defines them.
#pragma once

#include <functional>

#include "host/analysis/results.hpp"

namespace fugacity {

/// What a step of the analysis reads and writes. All that it refers to outlives the analysis of the ensemble.
struct EnsembleAnalysis {
  const Ensemble& ensemble;
  const AnalysisOptions& options;
  const CouplingsTable& temperatures;  ///< The table from which the result has its temperature, if any.
  EnsembleResult& result;
};

/// Each step may first add histories to the result, which bear on the autocorrelation time. What it returns, if
/// anything, is called once the sampling of the errors has been chosen from all histories, and adds the averages.
using Averaging = std::function<void(const Sampling&)>;

Averaging analyze_traces(const EnsembleAnalysis& analysis);
Averaging analyze_lines(const EnsembleAnalysis& analysis);
Averaging analyze_mesons(const EnsembleAnalysis& analysis);
Averaging analyze_potential(const EnsembleAnalysis& analysis);
Averaging analyze_flow(const EnsembleAnalysis& analysis);
Averaging analyze_condensate(const EnsembleAnalysis& analysis);
Averaging analyze_pressure(const EnsembleAnalysis& analysis);

/// The Polyakov lines and the condensate come after the traces, whose correlation length they use.
inline constexpr auto kAnalysisSteps =
    std::to_array<std::pair<Topic, Averaging (*)(const EnsembleAnalysis&)>>({{Topic::traces, &analyze_traces},
                                                                             {Topic::lines, &analyze_lines},
                                                                             {Topic::mesons, &analyze_mesons},
                                                                             {Topic::potential, &analyze_potential},
                                                                             {Topic::flow, &analyze_flow},
                                                                             {Topic::condensate, &analyze_condensate},
                                                                             {Topic::pressure, &analyze_pressure}});

}  // namespace fugacity
