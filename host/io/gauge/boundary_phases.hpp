// Some programs save links into which the quarks' boundary conditions are folded, as a phase on whole slices.
#pragma once

#include <string>

#include "cuda/api/engine.hpp"

namespace fugacity {

struct RemovedPhases {
  std::string description{};  ///< The removed phases, in words. Empty if the links were left as they are.
  /// det U gives a phase only up to a cube root of 1. That is in doubt unless the phases in time add up to a sign.
  bool is_centre_in_doubt = false;
};

/// Divides the links U_μ(n) of each slice n_μ by the phase that all their determinants show, if they show one.
RemovedPhases remove_boundary_phases(GaugeField& field);

/// Removes a sign from the last time links of a field that was stored with two rows. There the sign leaves det U = 1,
/// and shows as a loss of plaquette.
RemovedPhases remove_sign_of_two_rows(GaugeField& field, Engine& engine);

}  // namespace fugacity
