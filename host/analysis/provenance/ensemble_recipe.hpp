// Which configurations, chains and methods have gone into the result of one ensemble.
#pragma once

#include "host/analysis/results.hpp"

namespace fugacity {

/// `result` is the finished analysis of the ensemble with these options.
EnsembleRecipe recipe_of(const Ensemble& ensemble, const AnalysisOptions& options, const EnsembleResult& result);

}  // namespace fugacity
