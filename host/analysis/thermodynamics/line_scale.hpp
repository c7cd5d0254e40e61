// The temperature as a smooth function of β along a line, whose slope gives the beta function.
#pragma once

#include "host/analysis/thermodynamics/paired_lines.hpp"
#include "host/analysis/thermodynamics/thermodynamic_options.hpp"
#include "host/statistics/fits.hpp"

namespace fugacity {

class TemperatureScale {
 public:
  /// The ways to smooth the temperatures. The first gives the results, and the others their spread.
  static constexpr int kForms = 3;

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
  /// Takes the lowest degree from 2 on at which a polynomial in β describes ln T, or 0 if none does or errors lack.
  void choose_degree();
  /// The powers up to `degree` of β or 1/β, which is mapped to -1 … 1 over the line.
  [[nodiscard]] std::vector<double> terms(double beta, int degree, bool is_inverse) const;
  [[nodiscard]] Fit fit(int sample, int degree, bool is_inverse) const;

  LineScale kind_;
  double mev_per_unit_;
  std::vector<double> all_betas_;
  std::vector<double> betas_;                    ///< Where the scale is known.
  std::vector<double> errors_;                   ///< Of ln T there.
  std::vector<std::vector<double>> logarithms_;  ///< [sample][node]
  int degree_ = 0;                               ///< 0 stands for interpolation in place of a fit.
};

}  // namespace fugacity
