// The temperature as a smooth function of β along a line, whose slope gives the beta function.
#pragma once

#include "host/analysis/thermodynamics/paired_lines.hpp"
#include "host/analysis/thermodynamics/smooth_logarithms.hpp"
#include "host/analysis/thermodynamics/thermodynamic_options.hpp"

namespace fugacity {

class TemperatureScale {
 public:
  static constexpr int kForms = SmoothLogarithms::kForms;
  /// The fewest ensembles that must have a scale.
  static constexpr int kFewestNodes = 3;

  /// Empty if the line lacks the scale of the options, or if T does not rise with β. `notes` then say why. They also
  /// get the remarks of the scale's values.
  static std::optional<TemperatureScale> of(const PairedLine& line, const ThermodynamicOptions& options,
                                            Diagnostics& notes);

  [[nodiscard]] LineScale kind() const { return kind_; }
  [[nodiscard]] bool is_in_tpc() const { return kind_ == LineScale::table || kind_ == LineScale::tpc; }
  [[nodiscard]] double mev_per_unit() const { return mev_per_unit_; }
  /// The smoothed ln T at each pair of the line. Sample 0 has the central values.
  [[nodiscard]] std::vector<double> log_temperatures(int sample, int form) const;

 private:
  TemperatureScale(const PairedLine& line, LineScale kind, const ThermodynamicOptions& options, Diagnostics& notes);

  LineScale kind_;
  double mev_per_unit_;
  std::vector<double> betas_;  ///< The β of each pair of the line.
  SmoothLogarithms curve_;
  std::vector<std::vector<double>> logarithms_;  ///< [sample][node of `curve_`]
};

}  // namespace fugacity
