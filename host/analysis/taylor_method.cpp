#include "host/analysis/taylor_method.hpp"

#include <cmath>

namespace fugacity {
namespace {

double sum_series(std::span<const Coefficient> coefficients, CoefficientKind kind, int derivative, double mu,
                  const Series& ln_z) {
  double sum = 0;
  for (const Coefficient& c : coefficients) {
    if (c.kind == kind) sum += taylor_weight(c.order, derivative, mu) * dot(c.weights, ln_z);
  }
  return sum;
}

RadiusEstimate estimate_radius(const PartitionFunction& partition_function, const Coefficient& lower,
                               const Coefficient& higher, std::span<const int> bin_lengths) {
  const double to_susceptibility = std::sqrt(taylor_weight(lower.order, 2, 1) / taylor_weight(higher.order, 2, 1));
  const std::vector<Estimate> e = partition_function.estimate(bin_lengths, [&](const Series& ln_z) {
    const double a = dot(lower.weights, ln_z);
    const double b = dot(higher.weights, ln_z);
    return std::vector{a, b, b / a, std::sqrt(std::abs(a / b))};
  });
  RadiusEstimate radius{lower.order, e[2], e[3], e[3].times(to_susceptibility), {}};
  if (!e[0].is_resolved(2) || !e[1].is_resolved(2)) radius.flags.emplace_back("unresolved");
  return radius;
}

}  // namespace

double taylor_weight(int n, int k, double mu) { return falling_factorial(n, k) * std::pow(mu, n - k); }

TaylorResults taylor_method(const PartitionFunction& partition_function, std::span<const Coefficient> coefficients,
                            std::span<const int> bin_lengths, std::span<const double> mus) {
  using enum CoefficientKind;
  TaylorResults results;
  if (coefficients.empty()) return results;
  for (std::size_t i = 1; coefficients[i].kind == quark; ++i) {
    results.radii.push_back(estimate_radius(partition_function, coefficients[i - 1], coefficients[i], bin_lengths));
  }
  for (const double mu : mus) {
    const std::vector<Estimate> e = partition_function.estimate(bin_lengths, [&](const Series& ln_z) {
      return std::vector{sum_series(coefficients, quark, 0, mu, ln_z), sum_series(coefficients, quark, 1, mu, ln_z),
                         sum_series(coefficients, quark, 2, mu, ln_z), sum_series(coefficients, isospin, 2, mu, ln_z)};
    });
    TaylorPoint& point = results.points.emplace_back(TaylorPoint{mu, e[0], e[1], e[2], e[3], {}});
    if (!results.radii.empty() && mu > results.radii.back().from_pressure.value) point.flags.emplace_back("truncation");
  }
  return results;
}

}  // namespace fugacity
