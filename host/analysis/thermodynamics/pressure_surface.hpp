// One smooth p(T, μ_B) for a line, from which all its results follow.
#pragma once

#include "host/analysis/thermodynamics/density_series.hpp"
#include "host/analysis/thermodynamics/isotherm.hpp"
#include "host/analysis/thermodynamics/line_scale.hpp"
#include "host/analysis/thermodynamics/meson_gas.hpp"
#include "host/analysis/thermodynamics/path_integral.hpp"

namespace fugacity {

/// All that the results of a line depend on, with bootstrap samples. Sample 0 has the central values.
struct LineInputs {
  std::vector<double> betas;
  std::vector<std::vector<double>> couplings;  ///< [pair][PathCoupling]
  /// [sample][pair][PathCoupling]: N_t⁴ times the derivatives of ln Z per site, hot less cold.
  std::vector<std::vector<std::vector<double>>> slopes;
  std::optional<MesonGas> gas;  ///< The gas of the first pair's mesons, if their masses are known.
  double start = 0;             ///< p / T⁴ at the first pair.
  std::optional<TemperatureScale> scale;
  std::vector<DensitySeries> series;  ///< Empty without a scale.

  /// `notes` get what is missing, and the doubts of the ensembles.
  LineInputs(const PairedLine& line, const ThermodynamicOptions& options, Diagnostics& notes);
};

/// The choices that the data leave open. The defaults give the results, and the others their systematic errors.
struct SurfaceVariant {
  int sample = 0;
  Interpolation of_data = Interpolation::spline;       ///< It interpolates the derivatives of ln Z, and the c_n.
  Interpolation of_couplings = Interpolation::spline;  ///< It also interpolates ln T.
  int scale_form = 0;                                  ///< The form of TemperatureScale::log_temperatures.
  double added_pressure = 0;
};

/// Every quantity is interpolated in β, and its derivatives by ln T follow from those of ln T by β.
class PressureSurface {
 public:
  /// The inputs must outlive the surface.
  explicit PressureSurface(const LineInputs& inputs, const SurfaceVariant& variant = {});

  /// p / T⁴ at μ = 0, with its derivatives by β.
  [[nodiscard]] Jet pressure(double beta) const;
  /// ln T with its derivatives by β. Undefined without a scale.
  [[nodiscard]] Jet log_temperature(double beta) const;
  /// The β at which the line has this temperature. Undefined beyond the line's ends.
  [[nodiscard]] double beta_at(double temperature) const;
  /// The isotherm with LineInputs::series[series]. Without a series it holds at μ = 0 only.
  [[nodiscard]] Isotherm isotherm(double beta, std::optional<std::size_t> series = {}) const;

 private:
  struct SeriesCurves {
    std::vector<PiecewiseCubic> coefficients, mu_charge;
  };
  const LineInputs& inputs_;
  double start_;
  PathIntegral integral_;
  std::optional<PiecewiseCubic> log_temperature_;
  std::vector<SeriesCurves> series_;
};

}  // namespace fugacity
