// How a result was made. The version, the commit and the Invocation join this when the result is written out.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "host/provenance/inputs.hpp"
#include "host/provenance/recipe.hpp"

namespace fugacity {

struct Provenance {
  Inputs inputs{};
  std::vector<EnsembleRecipe> ensembles{};
  std::set<Method> methods{};           ///< Those that take several ensembles. Each recipe has its own.
  std::set<std::string> line_scales{};  ///< The names of the LineScale of each line of the integral method.
  ValueRange start_pressure{};          ///< p / T⁴ at the first point of each such line.

  /// Drops the methods that the analysis of the ensembles has applied, but that the result at hand does not use. Those
  /// of the errors and the weights stay, since every result uses them.
  void keep_only(std::set<Method> used) {
    used.insert({Method::weights, Method::gamma_method, Method::fixed_bins, Method::bias_correction});
    for (EnsembleRecipe& ensemble : ensembles)
      std::erase_if(ensemble.methods, [&](Method method) { return !used.contains(method); });
  }
};

}  // namespace fugacity
