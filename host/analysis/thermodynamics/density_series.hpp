// The Taylor series of the pressure in μ_B at each pair of a line, with its bootstrap samples.
#pragma once

#include "host/analysis/thermodynamics/paired_lines.hpp"

namespace fugacity {

struct DensitySeries {
  std::optional<double> charge_ratio;  ///< n_Q / n_B where n_S = 0. Empty for μ_Q = μ_S = 0.
  /// [sample][k][pair]: Isotherm::coefficients[k + 1] and Isotherm::mu_charge[k]. Sample 0 has the central values.
  std::vector<std::vector<std::vector<double>>> coefficients{}, mu_charge{};
};

/// The series at μ_Q = μ_S = 0, and with a strange sea quark also that at n_S = 0. They go to the highest order that
/// all hot ensembles have. There is none for a quenched line, or if an ensemble lacks c_2, which `notes` then say.
std::vector<DensitySeries> density_series(const PairedLine& line, int samples, Diagnostics& notes);

}  // namespace fugacity
