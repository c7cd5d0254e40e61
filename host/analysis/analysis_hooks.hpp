// What an observable gives to the analysis, and what it gets from it.
#pragma once

#include <functional>
#include <variant>

#include "host/analysis/results.hpp"

namespace fugacity {

/// One of several words. The first is the default.
struct Choice {
  std::vector<std::string> names;
  std::function<void(const std::string&)> choose;
};

struct AnalysisOption {
  std::string name;  ///< The flag without its dashes. One that begins with no- clears its bool.
  std::string help;
  std::variant<bool*, double*, std::optional<int>*, std::vector<double>*, std::pair<double, double>*,
               std::optional<std::pair<int, int>>*, Choice, std::string*>
      value;
};

/// All of it outlives the analysis of the ensemble.
struct EnsembleAnalysis {
  const Ensemble& ensemble;
  const AnalysisOptions& options;
  const CouplingsTable& temperatures;  ///< The table from which the result has its temperature, if any.
  EnsembleResult& result;
};

}  // namespace fugacity
