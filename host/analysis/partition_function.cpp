#include "host/analysis/partition_function.hpp"

#include "host/analysis/products.hpp"
#include "host/statistics/quadratic_error.hpp"

namespace fugacity {

PartitionFunction::PartitionFunction(std::span<const Measurement> configurations, int order)
    : shift_(order), traces_(order) {
  for (const Measurement& measurement : configurations) {
    Series exponent(order);
    for (const Tier& tier : measurement.tiers) exponent += tier_mean(tier, order);
    shift_ += even_part(exponent);
    for (int n = 1; n <= order; ++n) traces_[n - 1].push_back(exponent(n, 0));
  }
  shift_ *= 1 / static_cast<double>(configurations.size());
  for (const Measurement& measurement : configurations) {
    shifted_ratios_.push_back(determinant_ratio(measurement.tiers, shift_));
  }
}

std::vector<Estimate> PartitionFunction::estimate(
    const Sampling& sampling, const std::function<std::vector<double>(const Series&)>& function) const {
  std::vector<std::vector<double>> samples;
  for (const Series& ratio : shifted_ratios_) samples.emplace_back(ratio.terms().begin(), ratio.terms().end());
  return sampling.estimate(of_means(samples, [&](std::span<const double> means) {
    Series z(shift_.order());
    std::ranges::copy(means, z.terms().begin());
    Series ln_z = logarithm(even_part(z));
    ln_z += shift_;
    return function(ln_z);
  }));
}

std::vector<Estimate> PartitionFunction::linear_forms(const Sampling& sampling, std::span<const Series> forms) const {
  std::vector<Estimate> estimates = estimate(sampling, [&](const Series& ln_z) {
    std::vector<double> values;
    for (const Series& form : forms) values.push_back(dot(form, ln_z));
    return values;
  });
  const GaussianFluctuations fluctuations(traces_, sampling);
  for (std::size_t i = 0; i < forms.size(); ++i) {
    // ln Z holds half the variance of Σ_n traces_n (xⁿ + yⁿ).
    fluctuations.raise_error(estimates[i], [&form = forms[i]](int first, int second) {
      const int m = first + 1;
      const int n = second + 1;
      return m + n > form.order() ? 0 : form(m + n, 0) + form(m, n) + form(n, m) + form(0, m + n);
    });
  }
  return estimates;
}

std::vector<Series> PartitionFunction::weights() const {
  Series z;
  for (const Series& ratio : shifted_ratios_) z += ratio;
  for (double& term : z.terms()) term /= static_cast<double>(shifted_ratios_.size());
  const Series inverse = reciprocal(even_part(z));
  std::vector<Series> weights;
  for (const Series& ratio : shifted_ratios_) weights.push_back(inverse * ratio);
  return weights;
}

}  // namespace fugacity
