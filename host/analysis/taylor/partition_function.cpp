#include "host/analysis/taylor/partition_function.hpp"

#include <cmath>
#include <numeric>

#include "host/analysis/taylor/products.hpp"
#include "host/analysis/taylor/reachable_order.hpp"
#include "host/statistics/quadratic_error.hpp"

namespace fugacity {
namespace {

auto values_of(std::span<const Series> forms) {
  return [forms](const Series& ln_z) {
    std::vector<double> values;
    for (const Series& form : forms) values.push_back(dot(form, ln_z));
    return values;
  };
}

}  // namespace

PartitionFunction::PartitionFunction(std::span<const Measurement> configurations, int order)
    : step_(order_step(configurations.front())), shift_(order), traces_(order) {
  for (const Measurement& measurement : configurations) {
    Series exponent(order);
    for (const Tier& tier : measurement.tiers) exponent += tier_mean(tier, order);
    shift_ += symmetrized(exponent);
    for (int n = 1; n <= order; ++n) traces_[n - 1].push_back(exponent(n, 0));
  }
  shift_ *= 1 / static_cast<double>(configurations.size());
  for (const Measurement& measurement : configurations) {
    const Series ratio = determinant_ratio(measurement.tiers, shift_);
    terms_.emplace_back(ratio.terms().begin(), ratio.terms().end());
  }
}

// The corrections are to ln Z, which fluctuates like the mean weight. Each order can then take them or not by itself.
bool PartitionFunction::control_by(const LoopControls& controls) {
  const std::vector<Series> all = weights();
  std::vector<Series> corrections(all.size(), Series(shift_.order()));
  bool helps = false;
  for (int degree = step_; degree <= shift_.order(); degree += step_) {
    Rows terms;
    for (const Series& weight : all) terms.emplace_back(&weight(degree, 0), &weight(0, degree) + 1);
    const Rows found = controls.for_order(degree).corrections_for(terms);
    for (std::size_t i = 0; i < found.size(); ++i) std::ranges::copy(found[i], &corrections[i](degree, 0));
    helps = helps || !found.empty();
  }
  controlled_terms_ = helps ? terms_ : Rows{};
  for (std::size_t i = 0; i < controlled_terms_.size(); ++i)
    std::ranges::copy(corrections[i].terms(), std::back_inserter(controlled_terms_[i]));
  return helps;
}

std::vector<Estimate> PartitionFunction::estimate(const Sampling& sampling, const Function& function) const {
  return sampling.estimate(analysis_of(best_terms(), function));
}

Sampling::Analysis PartitionFunction::analysis_of(const Rows& terms, Function function) const {
  return of_means(terms, [this, function = std::move(function)](std::span<const double> means) {
    Series z(shift_.order());
    Series correction(shift_.order());
    std::ranges::copy(means.first(z.terms().size()), z.terms().begin());
    std::ranges::copy(means.subspan(z.terms().size()), correction.terms().begin());
    Series ln_z = logarithm(symmetrized(z));
    ln_z += shift_;
    ln_z += correction;
    return function(ln_z);
  });
}

std::vector<Estimate> PartitionFunction::linear_forms(const Sampling& sampling, std::span<const Series> forms) const {
  const Function all_forms = values_of(forms);
  const std::vector<Estimate> plain = sampling.estimate(analysis_of(terms_, all_forms));
  std::vector<Estimate> estimates = plain;
  const GaussianFluctuations fluctuations(traces_, sampling, step_ == 2);
  for (std::size_t i = 0; i < forms.size(); ++i) {
    // ln Z holds half the variance of Σ_n traces_n (xⁿ + yⁿ).
    fluctuations.raise_error(estimates[i], [&form = forms[i]](int first, int second) {
      const int m = first + 1;
      const int n = second + 1;
      return m + n > form.order() ? 0 : form(m + n, 0) + form(m, n) + form(n, m) + form(0, m + n);
    });
  }
  if (controlled_terms_.empty()) return estimates;

  // The floor is that of the plain mean, so it raises both errors by the same factor.
  std::vector<Estimate> controlled = estimate(sampling, all_forms);
  for (std::size_t i = 0; i < forms.size(); ++i) {
    std::optional<double>& error = controlled[i].error;
    if (error && plain[i].error > 0.0) *error *= estimates[i].error.value_or(0) / plain[i].error.value_or(1);
  }
  return controlled;
}

Rows PartitionFunction::correlations(std::span<const Series> forms, int bin_size) const {
  const JackknifeSamples samples(cut_into_bins(std::array{static_cast<int>(terms_.size())}, bin_size),
                                 analysis_of(best_terms(), values_of(forms)));
  Rows effects;
  for (std::size_t i = 0; i < forms.size(); ++i) effects.push_back(samples.effects(i));
  const auto product = [&](std::size_t i, std::size_t j) {
    return std::inner_product(effects[i].begin(), effects[i].end(), effects[j].begin(), 0.0);
  };
  Rows matrix(forms.size(), std::vector<double>(forms.size()));
  for (std::size_t i = 0; i < forms.size(); ++i) {
    for (std::size_t j = 0; j < forms.size(); ++j)
      matrix[i][j] = product(i, j) / std::sqrt(product(i, i) * product(j, j));
  }
  return matrix;
}

std::vector<Series> PartitionFunction::weights() const {
  Series z;
  std::vector<Series> weights(terms_.size(), Series(shift_.order()));
  for (std::size_t i = 0; i < terms_.size(); ++i) {
    std::ranges::copy(terms_[i], weights[i].terms().begin());
    z += weights[i];
  }
  for (double& term : z.terms()) term /= static_cast<double>(terms_.size());
  const Series inverse = reciprocal(symmetrized(z));
  for (Series& weight : weights) weight = inverse * weight;
  return weights;
}

}  // namespace fugacity
