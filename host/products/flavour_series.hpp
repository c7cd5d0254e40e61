// Truncated power series in three variables, one for each flavour or conserved charge.
#pragma once

#include <vector>

#include "host/products/series.hpp"

namespace fugacity {

using Powers = std::array<int, 3>;

/// Σ a(i, j, k) x^i y^j z^k for i + j + k ≤ order. It behaves like Series.
class FlavourSeries {
 public:
  FlavourSeries() = default;
  explicit FlavourSeries(int order) : order_(order) {}

  static constexpr int first_of_degree(int degree) { return degree * (degree + 1) * (degree + 2) / 6; }
  /// The powers of all terms up to this order, in the order in which they are stored.
  static std::vector<Powers> powers_up_to(int order) {
    std::vector<Powers> all;
    for (int degree = 0; degree <= order; ++degree) {
      for (int rest = 0; rest <= degree; ++rest) {
        for (int k = 0; k <= rest; ++k) all.push_back({degree - rest, rest - k, k});
      }
    }
    return all;
  }

  [[nodiscard]] int order() const { return order_; }
  double& operator()(int i, int j, int k) { return terms_[place(i + j + k, j + k) + k]; }
  double operator()(int i, int j, int k) const { return terms_[place(i + j + k, j + k) + k]; }
  std::span<double> terms() { return std::span(terms_).first(first_of_degree(order_ + 1)); }
  [[nodiscard]] std::span<const double> terms() const { return std::span(terms_).first(first_of_degree(order_ + 1)); }

  FlavourSeries& operator+=(double constant) {
    terms_[0] += constant;
    return *this;
  }

  FlavourSeries& operator*=(double factor) {
    for (double& term : terms()) term *= factor;
    return *this;
  }

  FlavourSeries& operator+=(const FlavourSeries& other) {
    order_ = std::min(order_, other.order_);
    std::ranges::transform(terms(), other.terms_, terms_.begin(), std::plus{});
    return *this;
  }

  void add_product(const FlavourSeries& a, const FlavourSeries& b, int lowest_degree_of_b = 0) {
    order_ = std::min({order_, a.order_, b.order_});
    for (int degree = 0; degree + lowest_degree_of_b <= order_; ++degree) {
      for (int rest = 0; rest <= degree; ++rest) {
        for (int k = 0; k <= rest; ++k)
          add_term_times(a.terms_[place(degree, rest) + k], degree, rest, k, b, lowest_degree_of_b);
      }
    }
  }

  friend FlavourSeries operator*(const FlavourSeries& a, const FlavourSeries& b) {
    FlavourSeries product;
    product.add_product(a, b);
    return product;
  }

 private:
  /// The index of x^(degree - rest) y^rest. The terms with z in place of y follow it.
  static constexpr int place(int degree, int rest) { return first_of_degree(degree) + rest * (rest + 1) / 2; }

  void add_term_times(double factor, int degree, int rest, int k, const FlavourSeries& b, int lowest_degree_of_b) {
    if (factor == 0) return;
    for (int its_degree = lowest_degree_of_b; degree + its_degree <= order_; ++its_degree) {
      for (int its_rest = 0; its_rest <= its_degree; ++its_rest) {
        double* const target = &terms_[place(degree + its_degree, rest + its_rest) + k];
        const double* const source = &b.terms_[place(its_degree, its_rest)];
        for (int l = 0; l <= its_rest; ++l) target[l] += factor * source[l];
      }
    }
  }

  int order_ = kMaxSeriesOrder;
  std::array<double, (kMaxSeriesOrder + 1) * (kMaxSeriesOrder + 2) * (kMaxSeriesOrder + 3) / 6> terms_{};
};

inline int degree_of(const Powers& powers) { return powers[0] + powers[1] + powers[2]; }
inline double factorial(const Powers& powers) {
  return factorial(powers[0]) * factorial(powers[1]) * factorial(powers[2]);
}
inline double term_of(const FlavourSeries& series, const Powers& powers) {
  return series(powers[0], powers[1], powers[2]);
}

}  // namespace fugacity
