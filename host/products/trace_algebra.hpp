// Polynomials with one variable t for each trace D_n of each flavour. They keep apart the terms that a series in μ adds
// up: the coefficient of t_1² t_2 in ln ⟨exp Σ t_n D_n⟩ is the joint cumulant of D_1, D_1 and D_2 over 2! 1!.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/model/measurement.hpp"

namespace fugacity {

/// One product of traces.
struct Monomial {
  /// The power of each variable: the light D_1 to D_8, and then the strange ones.
  std::array<int, 2 * std::size_t{kMaxOrder}> powers{};

  static Monomial of(Flavour flavour, int n);
  [[nodiscard]] int power(Flavour flavour, int n) const {
    return powers[static_cast<int>(flavour) * kMaxOrder + n - 1];
  }
  /// The order in μ, which is the sum of the n.
  [[nodiscard]] int order() const;
  [[nodiscard]] int factors() const;
  /// This product with light traces in place of strange ones.
  [[nodiscard]] Monomial without_flavours() const;
  /// Such as "D1^2 D2". A strange trace is "S2".
  [[nodiscard]] std::string name() const;

  friend Monomial operator*(Monomial a, const Monomial& b);
  auto operator<=>(const Monomial&) const = default;
};

/// The coefficients of an algebra's terms.
using Polynomial = std::vector<double>;

class TraceAlgebra {
 public:
  struct Product {
    int left;
    int right;
    int result;
  };

  /// The terms whose order is a multiple of `step`, up to `order`. They are sorted by order, and then by falling
  /// powers of the first variable, of the second, and so on. Term 0 is the constant.
  TraceAlgebra(int order, int flavours, int step);
  /// The algebra for the flavours of the measurement. At μ = 0 the odd orders vanish, and are left out.
  static TraceAlgebra of(const Measurement& measurement, int order);

  [[nodiscard]] int order() const { return order_; }
  [[nodiscard]] int flavours() const { return flavours_; }
  [[nodiscard]] int step() const { return step_; }
  [[nodiscard]] int variables() const { return flavours_ * order_; }
  [[nodiscard]] int size() const { return static_cast<int>(terms_.size()); }
  [[nodiscard]] const Monomial& term(int index) const { return terms_[index]; }
  [[nodiscard]] std::optional<int> find(const Monomial& monomial) const;
  /// All products of two terms that stay within the order, by rising result.
  [[nodiscard]] std::span<const Product> products() const { return products_; }

  [[nodiscard]] Polynomial product(std::span<const double> a, std::span<const double> b) const;
  /// exp of a polynomial without a constant term.
  [[nodiscard]] Polynomial exponential(std::span<const double> p) const;
  /// ln of a polynomial that starts with 1.
  [[nodiscard]] Polynomial logarithm(std::span<const double> z) const;

 private:
  int order_;
  int flavours_;
  int step_;
  std::vector<Monomial> terms_;
  std::vector<double> orders_;
  std::vector<Product> products_;
};

}  // namespace fugacity
