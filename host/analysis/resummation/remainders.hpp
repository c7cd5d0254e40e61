// What ln Z of the boxes has at finite μ beyond its Taylor series.
//
// Φ = ln ⟨exp(F + iθ)⟩ of a box, with θ the phase of the determinant, holds the joint cumulants of the measured traces
// to all orders. The windows combine the boxes as they do for the series, and the series of the same window is taken
// off.
#pragma once

#include <span>
#include <vector>

#include "host/analysis/taylor/coefficients.hpp"
#include "host/analysis/windows/windowed_ensemble.hpp"

namespace fugacity {

/// The number of results at each μ: Δp / T⁴, n_q / T³ and χ_q / T².
inline constexpr int kPressureDerivatives = 3;

/// Whether the measurement's boxes have determinant ratios, with the traces up to exactly this order in them.
inline bool has_ratios(const Measurement& measurement, int order) {
  return measurement.boxes && measurement.boxes->order == order && !measurement.boxes->ratios.empty();
}

class Remainders {
 public:
  /// Every configuration that has boxes must have ratios, and no μ_q / T may exceed the last of kRatioMus. `windowed`
  /// must outlive this object.
  Remainders(std::span<const Measurement> configurations, const WindowedEnsemble& windowed,
             std::span<const Coefficient> coefficients, std::span<const double> mus);

  /// The remainders of a jackknife sample, as [window][μ × kPressureDerivatives + derivative]. An entry is undefined if
  /// the mean determinant ratio of a box is not positive.
  [[nodiscard]] CumulantTable without(Omission omission) const;

 private:
  const WindowCumulants& cumulants_;
  double per_free_energy_;  ///< Turns ln Z per spatial site into p / T⁴.
  /// [configuration][shape × nodes + node], and last 1, all times its weight. All are 0 if it has no boxes.
  Rows rows_;
  std::vector<double> sums_;
  Rows series_weights_;  ///< [node][term]: the factor of each joint cumulant in Δp / T⁴.
  Rows interpolation_;   ///< [result][node]
};

}  // namespace fugacity
