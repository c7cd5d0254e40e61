#include "host/analysis/partition_function.hpp"

#include "host/analysis/products.hpp"
#include "host/statistics/jackknife.hpp"

namespace fugacity {

PartitionFunction::PartitionFunction(std::span<const Measurement> configurations, int order) : shift_(order) {
  for (const Measurement& measurement : configurations) {
    for (const Tier& tier : measurement.tiers) shift_ += even_part(tier_mean(tier, order));
  }
  shift_ *= 1 / static_cast<double>(configurations.size());
  for (const Measurement& measurement : configurations) {
    shifted_ratios_.push_back(determinant_ratio(measurement.tiers, shift_));
  }
}

std::vector<Estimate> PartitionFunction::estimate(
    std::span<const int> bin_lengths, const std::function<std::vector<double>(const Series&)>& function) const {
  std::vector<std::vector<double>> samples;
  for (const Series& ratio : shifted_ratios_) samples.emplace_back(ratio.terms().begin(), ratio.terms().end());
  return jackknife(samples, bin_lengths, [&](std::span<const double> means) {
    Series z(shift_.order());
    std::ranges::copy(means, z.terms().begin());
    Series ln_z = logarithm(even_part(z));
    ln_z += shift_;
    return function(ln_z);
  });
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
