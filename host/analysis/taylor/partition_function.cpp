#include "host/analysis/taylor/partition_function.hpp"

#include <cmath>

#include "host/products/products.hpp"
#include "host/products/reachable_order.hpp"
#include "host/statistics/quadratic_error.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

template <class S>
std::vector<Tier> tiers_in(const Measurement& measurement) {
  return std::is_same_v<S, Series> ? measurement.dynamical_tiers() : measurement.all_tiers();
}

template <class S>
auto values_of(std::span<const S> forms) {
  return [forms](const S& ln_z) { return transformed(forms, [&](const S& form) { return dot(form, ln_z); }); };
}

}  // namespace

template <class S>
BasicPartitionFunction<S>::BasicPartitionFunction(std::span<const Measurement> configurations, int order,
                                                  const SampleWeights& reweighting)
    : step_(order_step(configurations.front())), shift_(order) {
  const bool has_strange = tiers_in<S>(configurations.front()).size() > configurations.front().tiers.size();
  per_flavour_ = has_strange ? order + order % 2 : order;
  for (int m = 0; m < (has_strange ? 2 : 1) * per_flavour_; ++m) {
    S& power = powers_.emplace_back(order);
    if (m % per_flavour_ < order)
      add_powers(power, m < per_flavour_ ? Flavour::light : Flavour::strange, m % per_flavour_ + 1, 1);
  }
  traces_.resize(powers_.size());
  for (const Measurement& measurement : configurations) {
    std::array exponents{S(order), S(order)};
    for (const Tier& tier : tiers_in<S>(measurement))
      exponents.at(static_cast<int>(tier.flavour)) += tier_mean<S>(tier, order);
    for (const S& exponent : exponents) shift_ += symmetrized(exponent);
    for (std::size_t m = 0; m < powers_.size(); ++m) {
      const double norm = dot(powers_[m], powers_[m]);
      traces_[m].push_back(norm > 0 ? dot(exponents.at(m / per_flavour_), powers_[m]) / norm : 0);
    }
  }
  shift_ *= 1 / static_cast<double>(configurations.size());
  for (const Measurement& measurement : configurations) {
    S ratio = determinant_ratio(tiers_in<S>(measurement), shift_);
    ratio *= reweighting[terms_.size()];
    terms_.emplace_back(ratio.terms().begin(), ratio.terms().end());
  }
}

// The corrections are to ln Z, which fluctuates like the mean weight. Each order can then take them or not by itself.
template <class S>
bool BasicPartitionFunction<S>::control_by(const LoopControls& controls) {
  if (controls.second_order.values.empty() && controls.higher_orders.values.empty()) return false;
  const std::vector<S> all = weights();
  std::vector<S> corrections(all.size(), S(shift_.order()));
  bool helps = false;
  for (int degree = step_; degree <= shift_.order(); degree += step_) {
    Rows terms;
    for (const S& weight : all)
      terms.emplace_back(terms_of_degree(weight, degree).begin(), terms_of_degree(weight, degree).end());
    const Rows found = controls.for_order(degree).corrections_for(terms);
    for (std::size_t i = 0; i < found.size(); ++i)
      std::ranges::copy(found[i], terms_of_degree(corrections[i], degree).begin());
    helps = helps || !found.empty();
  }
  controlled_terms_ = helps ? terms_ : Rows{};
  for (std::size_t i = 0; i < controlled_terms_.size(); ++i)
    std::ranges::copy(corrections[i].terms(), std::back_inserter(controlled_terms_[i]));
  return helps;
}

template <class S>
std::vector<Estimate> BasicPartitionFunction<S>::estimate(const Sampling& sampling, const Function& function) const {
  std::vector<Estimate> estimates = sampling.estimate(analysis_of(best_terms(), function));
  add_truncations(estimates, function);
  return estimates;
}

template <class S>
void BasicPartitionFunction<S>::add_truncations(std::vector<Estimate>& estimates, const Function& function) const {
  if (cut_.truncations.empty()) return;
  const std::vector<double> sums = analysis_of(best_terms(), [&](const S& ln_z) {
    const std::vector<double> central = function(ln_z);
    std::vector<double> shifts(central.size());
    for (S moved : cut_.truncations) {
      const std::vector<double> changed = function(moved += ln_z);
      for (std::size_t i = 0; i < shifts.size(); ++i) shifts[i] += std::abs(changed[i] - central[i]);
    }
    return shifts;
  })({});
  for (std::size_t i = 0; i < estimates.size(); ++i) {
    if (std::optional<double>& error = estimates[i].error) *error = std::hypot(*error, sums[i]);
  }
}

template <class S>
Sampling::Analysis BasicPartitionFunction<S>::analysis_of(const Rows& terms, Function function) const {
  const Sampling::Analysis mean_terms =
      of_means(terms, [](std::span<const double> means) { return std::vector(means.begin(), means.end()); });
  return [this, mean_terms, function = std::move(function)](Omission omission) {
    const std::vector<double> all = mean_terms(omission);
    const std::span means(all);
    S z(shift_.order());
    S correction(shift_.order());
    std::ranges::copy(means.first(z.terms().size()), z.terms().begin());
    std::ranges::copy(means.subspan(z.terms().size()), correction.terms().begin());
    // Only Z is divided by the mean weight. The control variates have the mean 0 without weights.
    for (double& term : z.terms()) term /= means.front();
    S ln_z = logarithm(symmetrized(z));
    ln_z += shift_;
    ln_z += correction;
    if (cut_.change) ln_z += cut_.change(omission);
    return function(ln_z);
  };
}

template <class S>
std::vector<Estimate> BasicPartitionFunction<S>::linear_forms(const Sampling& sampling,
                                                              std::span<const S> forms) const {
  const Function all_forms = values_of(forms);
  const std::vector<Estimate> plain = sampling.estimate(analysis_of(terms_, all_forms));
  std::vector<Estimate> estimates = plain;
  const GaussianFluctuations fluctuations(traces_, sampling, step_ == 2);
  // ln Z holds half the variance of the logarithm.
  // A covariance with a window has many independent samples in each configuration, and needs no floor.
  std::vector<S> products;
  for (int m = 0; m < std::ssize(powers_); ++m) {
    for (int n = 0; n < std::ssize(powers_); ++n) {
      const bool has_window = cut_.has_window && cut_.has_window(m % per_flavour_ + 1, n % per_flavour_ + 1);
      products.push_back(has_window ? S(shift_.order()) : powers_[m] * powers_[n]);
    }
  }
  for (std::size_t i = 0; i < forms.size(); ++i)
    fluctuations.raise_error(estimates[i],
                             [&](int m, int n) { return dot(forms[i], products[m * powers_.size() + n]); });

  if (!controlled_terms_.empty()) {
    // The floor is that of the plain mean, so it raises both errors by the same factor.
    std::vector<Estimate> controlled = sampling.estimate(analysis_of(controlled_terms_, all_forms));
    for (std::size_t i = 0; i < forms.size(); ++i) {
      std::optional<double>& error = controlled[i].error;
      if (error && plain[i].error > 0.0) *error *= estimates[i].error.value_or(0) / plain[i].error.value_or(1);
    }
    estimates = std::move(controlled);
  }
  add_truncations(estimates, all_forms);
  return estimates;
}

template <class S>
JackknifeSamples BasicPartitionFunction<S>::jackknife_samples(std::span<const S> forms,
                                                              std::span<const int> bin_lengths) const {
  return {bin_lengths, analysis_of(forms)};
}

template <class S>
Sampling::Analysis BasicPartitionFunction<S>::analysis_of(std::span<const S> forms) const {
  return analysis_of(best_terms(), values_of(forms));
}

template <class S>
Rows BasicPartitionFunction<S>::correlations(std::span<const S> forms, int bin_size) const {
  const JackknifeSamples samples =
      jackknife_samples(forms, cut_into_bins(std::array{static_cast<int>(terms_.size())}, bin_size));
  Rows effects;
  for (std::size_t i = 0; i < forms.size(); ++i) effects.push_back(samples.effects(i));
  const auto product = [&](std::size_t i, std::size_t j) { return inner(effects[i], effects[j]); };
  Rows matrix(forms.size(), std::vector<double>(forms.size()));
  for (std::size_t i = 0; i < forms.size(); ++i) {
    for (std::size_t j = 0; j < forms.size(); ++j)
      matrix[i][j] = product(i, j) / std::sqrt(product(i, i) * product(j, j));
  }
  return matrix;
}

template <class S>
std::vector<S> BasicPartitionFunction<S>::weights() const {
  S z;
  std::vector<S> weights(terms_.size(), S(shift_.order()));
  for (std::size_t i = 0; i < terms_.size(); ++i) {
    std::ranges::copy(terms_[i], weights[i].terms().begin());
    z += weights[i];
  }
  const double total = z.terms().front();
  for (double& term : z.terms()) term /= total;
  S inverse = reciprocal(symmetrized(z));
  inverse *= static_cast<double>(terms_.size()) / total;
  for (S& weight : weights) weight = inverse * weight;
  for (std::size_t i = 0; i < cut_.effects.size(); ++i) weights[i] += cut_.effects[i];
  return weights;
}

template class BasicPartitionFunction<Series>;
template class BasicPartitionFunction<FlavourSeries>;

}  // namespace fugacity
