// Brings the doubts about fields, measurements and chains to the results that depend on them.
#pragma once

#include <set>
#include <span>
#include <string>

#include "host/analysis/results.hpp"

namespace fugacity {

/// One for each code, with the number of configurations that it concerns.
void add_doubts(EnsembleResult& result, const Ensemble& ensemble, const AnalysisOptions& options);

/// The codes of those that concern this observable in any of the results. Null stands for the gauge observables.
std::set<std::string> doubt_codes(std::span<const EnsembleResult> results, const Observable* observable);
/// Those that concern any observable.
std::set<std::string> all_doubt_codes(std::span<const EnsembleResult> results);

}  // namespace fugacity
