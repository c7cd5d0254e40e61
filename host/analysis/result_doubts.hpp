// Brings the doubts about fields, measurements and chains to the results that depend on them.
#pragma once

#include "host/analysis/results.hpp"

namespace fugacity {

/// Adds one doubt for each code, with the number of configurations that it concerns.
void add_doubts(EnsembleResult& result, const Ensemble& ensemble, const AnalysisOptions& options);

/// The codes of the doubts that taint this topic, or any topic, in any of the results.
std::set<std::string> doubt_codes(std::span<const EnsembleResult> results, std::optional<Topic> topic = {});

}  // namespace fugacity
