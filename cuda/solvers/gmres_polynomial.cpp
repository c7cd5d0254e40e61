#include "cuda/solvers/gmres_polynomial.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include <Eigen/Eigenvalues>

namespace fugacity {
namespace {

/// Leja's order: the largest root first, and then always the one whose distances from those before it have the largest
/// product.
void sort_as_leja(std::vector<std::complex<double>>& roots) {
  for (auto next = roots.begin(); next != roots.end(); ++next) {
    const auto remoteness = [&](std::complex<double> root) {
      double product = next == roots.begin() ? std::abs(root) : 1;
      for (auto earlier = roots.begin(); earlier != next; ++earlier) product *= std::abs(root - *earlier);
      return product;
    };
    std::iter_swap(next,
                   std::max_element(next, roots.end(), [&](auto a, auto b) { return remoteness(a) < remoteness(b); }));
  }
}

}  // namespace

void GmresPolynomial::add_column(std::vector<std::complex<double>> column) {
  // A last entry of 0 means that the Krylov space is exhausted; the limit is the exact polynomial.
  column.back() = std::max<double>(column.back().real(), std::numeric_limits<float>::min());
  std::complex<double> sum = 0;
  for (std::size_t i = 0; i < at_origin_.size(); ++i) sum += column[i] * at_origin_[i];
  at_origin_.push_back(-sum / column.back());
  columns_.push_back(std::move(column));
}

double GmresPolynomial::reduction() const {
  double sum = 0;
  for (const std::complex<double> value : at_origin_) sum += std::norm(value);
  return 1 / std::sqrt(sum);
}

// p is proportional to Σ_j π_j(0)* π_j. Where it vanishes, π_m is a sum of the lower π_j, which closes the Arnoldi
// relation to an m × m eigenvalue problem.
std::vector<std::complex<double>> GmresPolynomial::inverse_roots() const {
  const int m = degree();
  Eigen::MatrixXcd matrix = Eigen::MatrixXcd::Zero(m, m);
  for (int j = 0; j < m; ++j) {
    for (int i = 0; i < std::min(j + 2, m); ++i) matrix(i, j) = columns_[j][i];
  }
  for (int i = 0; i < m; ++i) matrix(i, m - 1) -= columns_.back().back() * std::conj(at_origin_[i] / at_origin_[m]);
  Eigen::ComplexSchur<Eigen::MatrixXcd> schur(m);
  schur.computeFromHessenberg(matrix, matrix, false);
  std::vector<std::complex<double>> roots(m);
  for (int k = 0; k < m; ++k) roots[k] = schur.matrixT()(k, k);
  sort_as_leja(roots);
  for (std::complex<double>& root : roots) root = 1.0 / root;
  return roots;
}

}  // namespace fugacity
