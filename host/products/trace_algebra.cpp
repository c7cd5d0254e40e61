#include "host/products/trace_algebra.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace fugacity {
namespace {

bool precedes(const Monomial& a, const Monomial& b) {
  return a.order() != b.order() ? a.order() < b.order() : a.powers > b.powers;
}

}  // namespace

Monomial Monomial::of(Flavour flavour, int n) {
  Monomial monomial;
  monomial.powers[static_cast<int>(flavour) * kMaxOrder + n - 1] = 1;
  return monomial;
}

int Monomial::order() const {
  int sum = 0;
  for (int n = 1; n <= kMaxOrder; ++n) sum += n * (power(Flavour::light, n) + power(Flavour::strange, n));
  return sum;
}

int Monomial::factors() const { return std::accumulate(powers.begin(), powers.end(), 0); }

Monomial Monomial::without_flavours() const {
  Monomial light;
  for (int n = 1; n <= kMaxOrder; ++n) light.powers[n - 1] = power(Flavour::light, n) + power(Flavour::strange, n);
  return light;
}

std::string Monomial::name() const {
  std::string text;
  for (const Flavour flavour : {Flavour::light, Flavour::strange}) {
    for (int n = 1; n <= kMaxOrder; ++n) {
      if (power(flavour, n) == 0) continue;
      text += fmt::format("{}{}{}", text.empty() ? "" : " ", flavour == Flavour::light ? 'D' : 'S', n);
      if (power(flavour, n) > 1) text += fmt::format("^{}", power(flavour, n));
    }
  }
  return text;
}

Monomial operator*(Monomial a, const Monomial& b) {
  std::ranges::transform(a.powers, b.powers, a.powers.begin(), std::plus{});
  return a;
}

TraceAlgebra::TraceAlgebra(int order, int flavours, int step)
    : order_(order), flavours_(flavours), step_(step), terms_(1) {
  for (int flavour = 0; flavour < flavours; ++flavour) {
    for (int n = 1; n <= order; ++n) {
      // The loop also meets the terms that it appends, and so makes every power.
      for (std::size_t i = 0; i < terms_.size(); ++i) {
        if (terms_[i].order() + n <= order)
          terms_.push_back(terms_[i] * Monomial::of(static_cast<Flavour>(flavour), n));
      }
    }
  }
  std::erase_if(terms_, [step](const Monomial& term) { return term.order() % step != 0; });
  std::ranges::sort(terms_, precedes);
  for (const Monomial& term : terms_) orders_.push_back(term.order());
  for (int left = 0; left < size(); ++left) {
    for (int right = 0; right < size() && orders_[left] + orders_[right] <= order; ++right)
      products_.push_back({left, right, find(terms_[left] * terms_[right]).value_or(0)});
  }
  std::ranges::stable_sort(products_, {}, &Product::result);
}

TraceAlgebra TraceAlgebra::of(const Measurement& measurement, int order) {
  return {order, measurement.quark.kappa_strange > 0 ? 2 : 1, measurement.quark.imaginary_mu == 0 ? 2 : 1};
}

std::optional<int> TraceAlgebra::find(const Monomial& monomial) const {
  const auto found = std::ranges::lower_bound(terms_, monomial, precedes);
  if (found == terms_.end() || *found != monomial) return std::nullopt;
  return static_cast<int>(found - terms_.begin());
}

Polynomial TraceAlgebra::product(std::span<const double> a, std::span<const double> b) const {
  Polynomial sum(size());
  for (const auto& [left, right, result] : products_) sum[result] += a[left] * b[right];
  return sum;
}

// If t_n scales as sⁿ, the derivative of z = exp p by ln s is z times that of p. That gives each term from lower ones.
Polynomial TraceAlgebra::exponential(std::span<const double> p) const {
  Polynomial z(size());
  z[0] = 1;
  for (const auto& [left, right, result] : products_) {
    if (left > 0) z[result] += orders_[left] / orders_[result] * p[left] * z[right];
  }
  return z;
}

Polynomial TraceAlgebra::logarithm(std::span<const double> z) const {
  Polynomial p(z.begin(), z.begin() + size());
  p[0] = 0;
  for (const auto& [left, right, result] : products_) {
    if (left > 0 && right > 0) p[result] -= orders_[left] / orders_[result] * p[left] * z[right];
  }
  return p;
}

}  // namespace fugacity
