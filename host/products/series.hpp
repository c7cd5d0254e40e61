// Truncated power series in two variables.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <type_traits>

#include "cuda/api/source.hpp"

namespace fugacity {

inline constexpr int kMaxSeriesOrder = kMaxOrder;

/// Σ a(i, j) x^i y^j for i + j ≤ order. A sum or product is known to the lower of the two orders.
/// A term is a double or, for a series in two pairs of variables, another series.
template <class Term>
class BasicSeries {
 public:
  /// The zero series.
  BasicSeries() = default;
  explicit BasicSeries(int order) : order_(order) {}

  /// The index of the first term of this degree.
  static constexpr int first_of_degree(int degree) { return degree * (degree + 1) / 2; }

  [[nodiscard]] int order() const { return order_; }
  Term& operator()(int i, int j) { return terms_[first_of_degree(i + j) + j]; }
  const Term& operator()(int i, int j) const { return terms_[first_of_degree(i + j) + j]; }
  /// All terms, by rising degree i + j and then by j.
  std::span<Term> terms() { return std::span(terms_).first(first_of_degree(order_ + 1)); }
  [[nodiscard]] std::span<const Term> terms() const { return std::span(terms_).first(first_of_degree(order_ + 1)); }

  BasicSeries& operator+=(double constant) {
    terms_[0] += constant;
    return *this;
  }

  BasicSeries& operator*=(double factor) {
    for (Term& term : terms()) term *= factor;
    return *this;
  }

  BasicSeries& operator+=(const BasicSeries& other) {
    order_ = std::min(order_, other.order_);
    for (int index = 0; index < first_of_degree(order_ + 1); ++index) terms_[index] += other.terms_[index];
    return *this;
  }

  /// Adds a b, fastest if `a` is sparse. The terms of `b` below `lowest_degree_of_b` must be zero.
  void add_product(const BasicSeries& a, const BasicSeries& b, int lowest_degree_of_b = 0) {
    order_ = std::min({order_, a.order_, b.order_});
    for (int degree = 0; degree + lowest_degree_of_b <= order_; ++degree) {
      for (int j = 0; j <= degree; ++j) add_term_times(a(degree - j, j), degree, j, b, lowest_degree_of_b);
    }
  }

  friend BasicSeries operator*(const BasicSeries& a, const BasicSeries& b) {
    BasicSeries product;
    product.add_product(a, b);
    return product;
  }

 private:
  static constexpr bool kScalarTerms = std::is_same_v<Term, double>;

  /// Adds factor x^(degree - j) y^j b.
  void add_term_times(const Term& factor, int degree, int j, const BasicSeries& b, int lowest_degree_of_b) {
    if constexpr (kScalarTerms) {
      if (factor == 0) return;
    }
    for (int degree_of_b = lowest_degree_of_b; degree + degree_of_b <= order_; ++degree_of_b) {
      Term* const target = &terms_[first_of_degree(degree + degree_of_b) + j];
      const Term* const source = &b.terms_[first_of_degree(degree_of_b)];
      for (int k = 0; k <= degree_of_b; ++k) {
        if constexpr (kScalarTerms) {
          target[k] += factor * source[k];
        } else {
          target[k].add_product(factor, source[k]);
        }
      }
    }
  }

  int order_ = kMaxSeriesOrder;
  std::array<Term, (kMaxSeriesOrder + 1) * (kMaxSeriesOrder + 2) / 2> terms_{};
};

using Series = BasicSeries<double>;

/// n (n - 1) … (n - k + 1), the number of ordered choices of k out of n.
constexpr double falling_factorial(int n, int k) { return k == 0 ? 1 : n * falling_factorial(n - 1, k - 1); }
constexpr double factorial(int n) { return falling_factorial(n, n); }

template <class S>
concept AnySeries = requires {
  S::first_of_degree(0);
};

/// Σ_k coefficient(k) s^k, for a series s without a constant term.
template <AnySeries S, class Coefficient>
S power_sum(const S& s, Coefficient coefficient) {
  S sum(s.order());
  for (int k = s.order(); k >= 0; --k) {
    sum = s * sum;
    sum += coefficient(k);
  }
  return sum;
}

/// exp s, for a series without a constant term.
template <AnySeries S>
S exponential(const S& s) {
  return power_sum(s, [](int k) { return 1 / factorial(k); });
}

/// ln s, for a series that starts with 1.
template <AnySeries S>
S logarithm(S s) {
  s += -1;
  return power_sum(s, [](int k) { return k == 0 ? 0 : (k % 2 == 0 ? -1.0 : 1.0) / k; });
}

/// 1 / s, for a series that starts with 1.
template <AnySeries S>
S reciprocal(S s) {
  s += -1;
  return power_sum(s, [](int k) { return k % 2 == 0 ? 1.0 : -1.0; });
}

template <class S>
auto terms_of_degree(S& s, int degree) {
  return s.terms().first(S::first_of_degree(degree + 1)).subspan(S::first_of_degree(degree));
}

/// The terms of even degree.
template <AnySeries S>
S even_part(S s) {
  for (int degree = 1; degree <= s.order(); degree += 2) std::ranges::fill(terms_of_degree(s, degree), 0);
  return s;
}

/// The sum of the products of like terms.
template <AnySeries S>
double dot(const S& a, const S& b) {
  double sum = 0;
  for (std::size_t k = 0; k < std::min(a.terms().size(), b.terms().size()); ++k) sum += a.terms()[k] * b.terms()[k];
  return sum;
}

}  // namespace fugacity
