// The residual polynomial p(z) = Π_k (1 - z / z_k) of GMRES, from the Arnoldi relation Â q_j = Σ_{i ≤ j+1} H_ij q_i.
#pragma once

#include <complex>
#include <vector>

namespace fugacity {

/// The most steps before a restart. Each step needs a basis vector.
inline constexpr int kLongestGmres = 32;

class GmresPolynomial {
 public:
  /// Raises the degree from j to j + 1, given H_0j to H_{j+1,j}.
  void add_column(std::vector<std::complex<double>> column);

  [[nodiscard]] int degree() const { return static_cast<int>(columns_.size()); }
  /// |p(Â) q_0|, the least that any polynomial of this degree with p(0) = 1 leaves.
  [[nodiscard]] double reduction() const;
  /// The inverse roots 1 / z_k in Leja's order, in which no partial product grows much.
  [[nodiscard]] std::vector<std::complex<double>> inverse_roots() const;

 private:
  std::vector<std::vector<std::complex<double>>> columns_;
  /// π_j(0), where q_j = π_j(Â) q_0.
  std::vector<std::complex<double>> at_origin_{1};
};

}  // namespace fugacity
