// The Taylor coefficients from all imaginary μ of one β and K. Several forms and ranges are fitted, and averaged with
// Akaike's weights exp(-χ²/2 - parameters - points left out).
#pragma once

#include "host/analysis/imaginary/density_data.hpp"

namespace fugacity {

struct DensityFit {
  PressureForm form;
  /// The fit takes the points with |Im μ_q / T| up to this.
  double largest_theta;
  CorrelatedFit outcome;
  int points;
  int left_out;

  Remark doubt_about_bins{};  ///< That of DensityData::doubt_about_bins for the fit's points.

  [[nodiscard]] int terms() const { return static_cast<int>(outcome.parameters.size()); }
  [[nodiscard]] int dof() const { return points - terms(); }
  [[nodiscard]] double log_weight() const { return -outcome.chi2 / 2 - terms() - left_out; }
  /// The Taylor coefficient c_n by this fit.
  [[nodiscard]] Estimate coefficient(int n) const;
  /// Why the fit is doubtful, by its χ² or for too few bins, or nothing.
  [[nodiscard]] Remark doubt() const;
};

/// A mean over fits. The error is the root mean square of theirs, and the systematic error is the spread of their
/// values.
struct Averaged {
  Estimate estimate{kUndefined, std::nullopt};
  double systematic = kUndefined;
  Remark remark{};

  [[nodiscard]] double total_error() const;
};

class DensityFits {
 public:
  explicit DensityFits(MuFamily family);

  [[nodiscard]] const MuFamily& family() const { return family_; }
  /// Why there is no fit, or nothing.
  [[nodiscard]] const Remark& refusal() const { return refusal_; }
  [[nodiscard]] const std::vector<DensityFit>& fits() const { return fits_; }
  [[nodiscard]] DensityData data() const;

  /// The fits that count for c_n, the weightiest first. A polynomial must go beyond c_n, unless the data allow none
  /// that does.
  [[nodiscard]] std::vector<const DensityFit*> fits_for(int n) const;
  /// The weighted mean of any quantity over fits_for(n).
  [[nodiscard]] Averaged average(int n, const std::function<Estimate(const DensityFit&)>& quantity) const;
  [[nodiscard]] Averaged coefficient(int n) const;

 private:
  void add_fits(PressureForm form, int most_terms);
  [[nodiscard]] bool is_confined() const;

  MuFamily family_;
  Remark refusal_;
  std::vector<DensityFit> fits_;
};

}  // namespace fugacity
