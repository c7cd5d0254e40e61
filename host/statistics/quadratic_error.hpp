// The error of a variance, or of any quadratic form in the fluctuations, if these are Gaussian and decay exponentially.
//
// The direct error of a variance rests on fourth moments. A short chain that misses the large excursions finds both too
// small. The Gaussian error needs only the differences between neighbours, which such a chain knows well.
#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "host/statistics/sampling.hpp"

namespace fugacity {

class GaussianFluctuations {
 public:
  /// The histories at even and at odd positions form two families, such as the odd and the even D_n, which are
  /// independent at μ = 0. All in a family decay like its first. The sampling gives the weights.
  GaussianFluctuations(std::span<const std::vector<double>> histories, const Sampling& sampling,
                       bool are_independent = true);

  /// Raises the error to that of the mean of ½ Σ form(m, n) δ_m δ_n, for a symmetric form. The error of a plain
  /// jackknife stays as it is.
  void raise_error(Estimate& estimate, const std::function<double(int m, int n)>& form) const;

 private:
  int size_ = 0;
  double samples_ = 0;
  double weight_variance_ = 0;           ///< The variance of w / ⟨w⟩.
  std::array<double, 2> correlation_{};  ///< Γ(1) / Γ(0) of each family.
  std::vector<double> covariance_;
};

}  // namespace fugacity
