// The choices of the integral method.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "host/analysis/temperature_results.hpp"
#include "host/analysis/thermodynamics/ensemble_samples.hpp"
#include "host/settings/option.hpp"

namespace fugacity {

struct ThermodynamicOptions {
  LineScale scale = LineScale::automatic;
  /// p / T⁴ at the first point, and its error. Without it, p starts from 0. It holds for a single line only.
  std::optional<std::pair<double, double>> start{};
  std::map<int, double> critical_betas{};            ///< The β of the transition, by N_t.
  std::vector<double> isentropes{400, 150, 50, 30};  ///< The values of s/n_B.
  std::optional<double> tpc_mev{};
  double w0_fm = 0.172;
  TemperatureOptions lengths{};
  int samples = kBootstrapSamples;

  /// Throws InputError if a value is out of range.
  void check() const;
};

/// The flags, which write into `options`. Those of `lengths` belong to the analysis of the ensembles.
Options options_of(ThermodynamicOptions& options);

}  // namespace fugacity
