#include "host/analysis/charges/conserved_charges.hpp"

#include <algorithm>
#include <cmath>

#include "host/analysis/taylor/series_terms.hpp"

namespace fugacity {

namespace {

/// B, Q and S of the quarks u, d and s. So μ_u = (μ_B + 2 μ_Q) / 3, μ_d = (μ_B - μ_Q) / 3 and μ_s = μ_d - μ_S.
constexpr std::array<std::array<double, 3>, 3> kQuarkCharges{
    {{1.0 / 3, 1.0 / 3, 1.0 / 3}, {2.0 / 3, -1.0 / 3, -1.0 / 3}, {0, 0, -1}}};

/// μ_Q and μ_S as series in μ_B.
class ChargeLine {
 public:
  ChargeLine(const Susceptibilities& chi, std::optional<double> charge_ratio)
      : chi_(chi), mu_charge_(chi.order()), mu_strange_(chi.order()) {
    multiply_out();
    for (int n = 1; charge_ratio && n < chi.order(); n += 2) constrain(n, *charge_ratio);
  }

  [[nodiscard]] const Series& mu_charge() const { return mu_charge_; }
  [[nodiscard]] const Series& mu_strange() const { return mu_strange_; }

  /// The derivative of p / T⁴ by these powers of μ_B, μ_Q and μ_S, as a series in μ_B along the line.
  [[nodiscard]] Series derivative(const Powers& by) const {
    Series sum(chi_.order() - degree_of(by));
    for (const auto& [a, b, c] : FlavourSeries::powers_up_to(sum.order())) {
      const double weight = chi_(by[0] + a, by[1] + b, by[2] + c) / factorial({a, b, c});
      for (int n = 0; weight != 0 && a + n <= sum.order(); ++n) sum(a + n, 0) += weight * products_[b][c](n, 0);
    }
    return sum;
  }

 private:
  void multiply_out() {
    products_.assign(chi_.order() + 1, {});
    Series of_charge(chi_.order());
    of_charge += 1;
    for (std::vector<Series>& row : products_) {
      row.push_back(of_charge);
      while (row.size() + (&row - products_.data()) < products_.size()) row.push_back(mu_strange_ * row.back());
      of_charge = mu_charge_ * of_charge;
    }
  }

  /// At order n the conditions n_S = 0 and n_Q = ratio × n_B are linear in the terms of that order, which are still 0.
  void constrain(int n, double ratio) {
    const double charge = derivative({0, 1, 0})(n, 0) - ratio * derivative({1, 0, 0})(n, 0);
    const double strangeness = derivative({0, 0, 1})(n, 0);
    const double charge_by_q = chi_(0, 2, 0) - ratio * chi_(1, 1, 0);
    const double charge_by_s = chi_(0, 1, 1) - ratio * chi_(1, 0, 1);
    const double inverse = chi_(0, 0, 2) == 0 ? 0 : 1 / chi_(0, 0, 2);
    mu_charge_(n, 0) =
        -(charge - charge_by_s * strangeness * inverse) / (charge_by_q - charge_by_s * chi_(0, 1, 1) * inverse);
    mu_strange_(n, 0) = -(strangeness + chi_(0, 1, 1) * mu_charge_(n, 0)) * inverse;
    multiply_out();
  }

  const Susceptibilities& chi_;
  Series mu_charge_, mu_strange_;
  std::vector<std::vector<Series>> products_;  ///< [b][c]: μ_Q^b μ_S^c
};

/// The series divided by μ_B^power, to this order.
Series lowered(const Series& series, int power, int order) {
  Series result(order);
  for (int n = 0; n <= order; ++n) result(n, 0) = series(n + power, 0);
  return result;
}

/// A ratio of cumulants, expanded as a whole. The series of the denominator must be even.
AlongLine cumulant_ratio(const char* name, int lowest_power, const Series& numerator, const Series& denominator) {
  constexpr Powers kVariance{2, 0, 0};
  Series divisor = denominator;
  divisor *= 1 / denominator(0, 0);
  divisor(0, 0) = 1;
  Series ratio = numerator * reciprocal(divisor);
  ratio *= 1 / denominator(0, 0);
  return {name, lowest_power, ratio, kVariance, divisor};
}

/// The terms series(n, 0) μⁿ for every other n from `first` to `last`.
SeriesTerms alternate_terms(const Series& series, int first, int last, double mu) {
  SeriesTerms found;
  for (int n = first; n <= last; n += 2) found.terms.push_back(series(n, 0) * std::pow(mu, n));
  return found;
}

}  // namespace

Susceptibilities in_flavours(const Powers& charges, int order) {
  Susceptibilities product(order);
  product += 1;
  for (int charge = 0; charge < 3; ++charge) {
    FlavourSeries derivative(order);
    std::ranges::copy(kQuarkCharges.at(charge), terms_of_degree(derivative, 1).begin());
    for (int n = 0; n < charges.at(charge); ++n) product = derivative * product;
  }
  return product;
}

double AlongLine::at(double mu_baryon) const {
  return alternate_terms(coefficients, lowest_power, coefficients.order(), mu_baryon).sum();
}

bool AlongLine::is_truncated(double mu_baryon, double error) const {
  const int last = coefficients.order() - (coefficients.order() - lowest_power) % 2;
  const SeriesTerms own = alternate_terms(coefficients, lowest_power, last, mu_baryon);
  if (!divisor) return own.is_truncated(error);
  const SeriesTerms below = alternate_terms(*divisor, 0, last - lowest_power, mu_baryon);
  if (below.fails_to_fall()) return true;
  // A last term that happens to be small hides the others. The quotient of the two series, with as many terms each,
  // has the same expansion so far, and shows them.
  const double quotient = alternate_terms(coefficients * *divisor, lowest_power, last, mu_baryon).sum() / below.sum();
  return own.is_truncated(error, std::abs(quotient - own.sum()));
}

std::vector<AlongLine> along_line(const Susceptibilities& chi, std::optional<double> charge_ratio) {
  const ChargeLine line(chi, charge_ratio);
  const int order = chi.order();
  const auto cumulant = [&](int n) { return line.derivative({n, 0, 0}); };
  std::vector<AlongLine> all{{"delta_p", 2, cumulant(0)},
                             {"n_B", 1, cumulant(1)},
                             {"n_Q", 1, line.derivative({0, 1, 0})},
                             {"n_S", 1, line.derivative({0, 0, 1})},
                             {"mu_Q", 1, lowered(line.mu_charge(), 0, order - 1)},
                             {"mu_S", 1, lowered(line.mu_strange(), 0, order - 1)},
                             {"chi2_B", 0, cumulant(2)}};
  // The odd χ_1 starts at μ_B, so χ_2 is needed to one order less.
  Series variance(order - 1);
  const Series second = cumulant(2);
  std::ranges::copy(second.terms(), variance.terms().begin());
  all.push_back(cumulant_ratio("mean_over_variance", 1, cumulant(1), variance));
  if (order < 4) return all;
  all.push_back(cumulant_ratio("skewness", 1, cumulant(3), variance));
  all.push_back(
      cumulant_ratio("skewness_over_mean", 0, lowered(cumulant(3), 1, order - 4), lowered(cumulant(1), 1, order - 4)));
  all.push_back(cumulant_ratio("kurtosis", 0, cumulant(4), variance));
  return all;
}

}  // namespace fugacity
