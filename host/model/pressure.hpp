// The options of the derivatives of ln det M by the couplings, and what a measurement keeps of them.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "cuda/api/queries/determinant_slopes.hpp"
#include "host/model/probing_scheme.hpp"

namespace fugacity {

struct PressureOptions {
  bool is_wanted = false;
  std::string dilution = "auto";
  int replicas = 2;
};

/// The slopes of one flavour on one field.
struct PressureData {
  ProbingScheme scheme;
  std::vector<DeterminantSlopes> replicas;  ///< One for each noise vector. Empty if they were not measured.

  [[nodiscard]] DeterminantSlopes mean() const {
    return sum_of_slopes(replicas, 1 / static_cast<double>(replicas.size()));
  }

  /// The sum of the parts, times `factor`.
  static DeterminantSlopes sum_of_slopes(std::span<const DeterminantSlopes> parts, double factor = 1) {
    DeterminantSlopes sum;
    for (const DeterminantSlopes& part : parts) {
      sum.by_kappa += factor * part.by_kappa;
      sum.by_csw += factor * part.by_csw;
    }
    return sum;
  }
};

}  // namespace fugacity
