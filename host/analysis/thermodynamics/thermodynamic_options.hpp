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
  /// The key in `critical_betas` of a β that was given without its N_t.
  static constexpr int kAnyTimeExtent = 0;

  LineScale scale = LineScale::automatic;
  /// p / T⁴ at the first point, and its error. Without it, p starts from 0. It holds for a single line only.
  std::optional<std::pair<double, double>> start{};
  std::map<int, double> critical_betas{};            ///< The β of the transition, by N_t.
  std::vector<double> isentropes{400, 150, 50, 30};  ///< The values of s/n_B.
  std::optional<double> tpc_mev{};
  double w0_fm = 0.172;
  TemperatureOptions lengths{};
  int samples = kBootstrapSamples;
  /// Whether each line starts from a gas of the mesons of its first cold ensemble, in place of `start`.
  bool starts_from_hadron_gas = false;

  [[nodiscard]] std::optional<double> critical_beta(int time_extent) const;
  /// Throws InputError if a value is out of range.
  void check() const;
};

/// The flags, which write into `options`. The flags for `lengths` belong to the analysis of the ensembles.
Options options_of(ThermodynamicOptions& options);

}  // namespace fugacity
