// The equation of state from stored ensembles, and ln Z along a path, as `fugacity eos` makes them.
#pragma once

#include "host/analysis/thermodynamics/ln_z_difference.hpp"
#include "host/analysis/thermodynamics/state_table.hpp"
#include "host/campaign/jobs/analyze.hpp"

namespace fugacity {

struct EosRequest {
  AnalysisRequest analysis{.takes_quenched_chains = true};
  bool is_path = false;  ///< Whether each of the analysis's paths is one ensemble of a path, in this order.
  std::optional<std::filesystem::path> table{};
  std::optional<int> table_line{};  ///< Counted from 1. A single line needs none.
  GridOptions grid{};
};

/// The options of `eos`, which write into `request`.
Options options_of(EosRequest& request);

struct EosResult {
  Analysis analysis;  ///< Its `thermodynamics` has at least one line.
  std::optional<StateTable> table{};
};

/// Throws InputError, with what is missing, if the ensembles form no line.
EosResult equation_of_state(const EosRequest& request);

/// Throws InputError unless each path holds one ensemble, and ln_z_along takes them.
LnZAlongPath ln_z_along(const EosRequest& request);
LnZAlongPath ln_z_along(const EosRequest& request, Provenance& provenance);

}  // namespace fugacity
