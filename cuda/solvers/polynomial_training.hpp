// Finds polynomials for the Schur system by GMRES on one random vector. The spectrum is dense, so a polynomial does
// about as well on any other vector, and there it needs fewer hops than BiCGStab.
#pragma once

#include <cmath>
#include <vector>

#include "cuda/solvers/cg.hpp"
#include "cuda/solvers/gmres_polynomial.hpp"
#include "cuda/solvers/polynomial.hpp"

namespace fugacity::FUGACITY_TARGET::polynomial {

/// (q_copy, w).
struct Overlap {
  using Value = Lane<float>;
  static constexpr int kSums = 2;
  SpinorView<float> basis;
  SpinorView<float> w;
  FUGACITY_INLINE Tensor<Value, kSums> operator()(int index, int copy) const {
    const Complex<Value> overlap = inner(basis.read(copy, index), w.read(0, index));
    return {overlap.re, overlap.im};
  }
};

/// q_last = Σ_{j < last} c_j q_j + c_last w.
struct NextBasisVector {
  using Value = Lane<float>;
  SpinorView<float> basis;
  SpinorView<float> w;
  int last;
  const Complex<float>* c;
  FUGACITY_INLINE void operator()(int index, int /*copy*/) const {
    Spinor<Value> sum = c[last].re * w.read(0, index);
    FUGACITY_KEEP_LOOP
    for (int j = 0; j < last; ++j) add_product(sum, c[j], basis.read(j, index));
    basis.write(last, index, sum);
  }
};

class Training {
 public:
  /// `work` has one running right-hand side, and the random vector in r.
  Training(const KrylovKernel& work, Range sites)
      : work_(work),
        sites_(sites),
        basis_({sites.sites, kLongestGmres + 1}),
        coefficients_(kLongestGmres + 1),
        reducer_({sites.sites, kLongestGmres + 1}),
        initial_norm_(residual_norm()) {}

  /// The steps that take the vector on, down to `depth` times its first length. There are none if GMRES is too slow
  /// for that, or if its polynomial does not keep its promise in single precision.
  std::vector<std::complex<double>> descend_to(double depth) {
    constexpr int kMostRestarts = 2;
    constexpr double kLeeway = 1.2;
    std::vector<std::complex<double>> alphas;
    for (int restart = 0; restart < kMostRestarts; ++restart) {
      const double norm = residual_norm();
      const std::vector<std::complex<double>> more = gmres(norm, depth * initial_norm_ / norm).inverse_roots();
      apply(work_, sites_, more);
      alphas.insert(alphas.end(), more.begin(), more.end());
      if (residual_norm() <= kLeeway * depth * initial_norm_) return alphas;
    }
    return {};
  }

 private:
  double residual_norm() { return std::sqrt(reducer_.sum(sites_, Overlap{work_.r, work_.r})[0]); }

  void write_basis_vector(SpinorView<float> w, std::span<const Complex<float>> coefficients) {
    coefficients_.upload(coefficients);
    for_each_site(sites_,
                  NextBasisVector{basis_.view(), w, static_cast<int>(coefficients.size()) - 1, coefficients_.data()});
  }

  /// Arnoldi's process runs on Â - 1, which has the same basis and needs no second pass of Gram-Schmidt.
  GmresPolynomial gmres(double norm, double reduction) {
    write_basis_vector(work_.r, std::vector{as_single(1 / norm)});
    GmresPolynomial polynomial;
    KrylovKernel step = work_;
    step.diagonal = 0;
    do {
      const int j = polynomial.degree();
      step.p = basis_.view().from(j);
      step.v = basis_.view().from(j + 1);
      for_each_site(sites_, FirstHop{step, step.p});
      reduce_and_finish(reducer_, sites_, cg::ApplyToDirection{step});
      std::vector<std::complex<double>> column;
      for (const auto& sums : reducer_.sum_each_copy({sites_.sites, j + 2}, Overlap{basis_.view(), step.v})) {
        column.emplace_back(sums[0], sums[1]);
      }
      double remainder = column.back().real();
      for (int i = 0; i <= j; ++i) remainder -= std::norm(column[i]);
      column.back() = std::sqrt(std::max(0.0, remainder));

      std::vector<Complex<float>> coefficients(j + 2, as_single(1.0 / column.back()));
      for (int i = 0; i <= j; ++i) coefficients[i] = as_single(-column[i] / column.back());
      write_basis_vector(step.v, coefficients);
      column[j] += 1;
      polynomial.add_column(column);
    } while (polynomial.degree() < kLongestGmres && polynomial.reduction() > reduction);
    return polynomial;
  }

  KrylovKernel work_;
  Range sites_;
  SpinorField<float> basis_;
  Buffer<Complex<float>> coefficients_;
  Reducer reducer_;
  double initial_norm_;
};

}  // namespace fugacity::FUGACITY_TARGET::polynomial
