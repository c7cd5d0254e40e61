#include "host/analysis/taylor/taylor_method.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "host/analysis/taylor/series_terms.hpp"

namespace fugacity {
namespace {

/// The values are those of the unbiased coefficients. The jackknife's own correction of a ratio would be wild where the
/// denominator is small.
RadiusEstimate estimate_radius(const PartitionFunction& partition_function, const Coefficient& lower,
                               const Coefficient& higher, const Sampling& sampling) {
  const auto ratio_and_radius = [](double a, double b) { return std::vector{b / a, std::sqrt(std::abs(a / b))}; };
  const std::vector<Estimate> c = partition_function.linear_forms(sampling, std::array{lower.weights, higher.weights});
  std::vector<Estimate> e = partition_function.estimate(sampling, [&](const Series& ln_z) {
    return ratio_and_radius(dot(lower.weights, ln_z), dot(higher.weights, ln_z));
  });
  for (std::size_t i = 0; i < e.size(); ++i) e[i].value = ratio_and_radius(c[0].value, c[1].value)[i];
  const double to_susceptibility = std::sqrt(taylor_weight(lower.order, 2, 1) / taylor_weight(higher.order, 2, 1));
  RadiusEstimate radius{lower.order, e[0], e[1], e[1].times(to_susceptibility), {}};
  radius.ratio_flags = flags_of_ratio(c[0]);
  radius.flags = radius.ratio_flags.empty() ? flags_of_ratio(c[1]) : radius.ratio_flags;
  return radius;
}

/// The flags of `sum`, which is this derivative of Δp / T⁴. `c` has c_2, c_4, …
std::vector<std::string> flags_of_series(std::span<const Estimate> c, int derivative, double mu, const Estimate& sum) {
  SeriesTerms series;
  for (int n = 2; const Estimate& coefficient : c) {
    series.terms.push_back(taylor_weight(n, derivative, mu) * coefficient.value);
    n += 2;
  }
  if (!series.is_truncated(sum.error.value_or(0))) return {};
  return {name_of(Code::truncation)};
}

}  // namespace

double taylor_weight(int n, int k, double mu) { return falling_factorial(n, k) * std::pow(mu, n - k); }

Series summed_form(std::span<const Coefficient> coefficients, CoefficientKind kind, int derivative, double mu) {
  Series form(std::ranges::max_element(coefficients, {}, &Coefficient::order)->order);
  for (const Coefficient& c : coefficients) {
    if (c.kind != kind) continue;
    for (int d = 0; d <= c.order; ++d) {
      form(c.order - d, d) = taylor_weight(c.order, derivative, mu) * c.weights(c.order - d, d);
    }
  }
  return form;
}

TaylorResults taylor_method(const PartitionFunction& partition_function, std::span<const Coefficient> coefficients,
                            const Sampling& sampling, std::span<const double> mus) {
  using enum CoefficientKind;
  TaylorResults results;
  if (coefficients.empty()) return results;
  for (std::size_t i = 1; coefficients[i].kind == quark; ++i) {
    results.radii.push_back(estimate_radius(partition_function, coefficients[i - 1], coefficients[i], sampling));
  }
  std::vector<Series> forms;
  for (const double mu : mus) {
    for (const int derivative : {0, 1, 2}) forms.push_back(summed_form(coefficients, quark, derivative, mu));
    forms.push_back(summed_form(coefficients, isospin, 2, mu));
  }
  if (forms.empty()) return results;
  const std::vector<Estimate> sums = partition_function.linear_forms(sampling, forms);
  std::vector<Series> quark_forms;
  for (const Coefficient& c : coefficients) {
    if (c.kind == quark) quark_forms.push_back(c.weights);
  }
  const std::vector<Estimate> c = partition_function.linear_forms(sampling, quark_forms);
  for (std::size_t i = 0; i < mus.size(); ++i) {
    const Estimate* const e = &sums[4 * i];
    results.points.push_back(
        {mus[i], e[0], e[1], e[2], e[3], flags_of_series(c, 0, mus[i], e[0]), flags_of_series(c, 2, mus[i], e[2])});
  }
  return results;
}

}  // namespace fugacity
