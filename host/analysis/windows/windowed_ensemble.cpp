#include "host/analysis/windows/windowed_ensemble.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "host/products/products.hpp"
#include "host/statistics/autocorrelation.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

/// The mean of the values, and the variance of one of them. That is 0 for a single value.
std::pair<double, double> mean_and_variance(std::span<const double> values) {
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double squares = 0;
  for (const double value : values) squares += std::pow(value - mean, 2);
  return {mean, squares / std::max(1.0, count - 1)};
}

/// For each tier, the share of its noise in the variance of D_n on one configuration. The weights have the mean 1.
std::vector<double> noise_shares_of(std::span<const Measurement> configurations, const SampleWeights& weights,
                                    Flavour flavour, int n) {
  std::vector<double> shares;
  std::vector<double> traces;
  for (const Measurement& measurement : configurations) {
    const std::vector<Tier>& tiers = measurement.tiers_of(flavour);
    shares.resize(std::max(shares.size(), tiers.size()));
    const double weight = weights[traces.size()];
    double& trace = traces.emplace_back();
    for (std::size_t t = 0; t < tiers.size(); ++t) {
      const auto replicas = transformed(tiers[t].replicas, [n](const auto& replica) { return replica[n - 1]; });
      const auto [mean, variance] = mean_and_variance(replicas);
      trace += mean;
      shares[t] += weight * weight * variance / static_cast<double>(replicas.size() * configurations.size());
    }
  }
  const double whole = std::max(mean_and_variance(weights.linearised(traces)).second,
                                std::accumulate(shares.begin(), shares.end(), 0.0));
  for (double& share : shares) share = whole > 0 ? share / whole : 0;
  return shares;
}

template <class S>
S weighted_sum(std::span<const S> series, std::span<const double> weights) {
  S sum(series.front().order());
  for (std::size_t term = 0; term < series.size(); ++term) {
    if (weights[term] == 0) continue;
    const std::span<const double> own = series[term].terms();
    for (std::size_t k = 0; k < own.size(); ++k) sum.terms()[k] += weights[term] * own[k];
  }
  return sum;
}

/// The terms with windows, by the light term whose choice they share. Each has its truncation, and all others 0.
std::map<Monomial, std::vector<double>> truncations_by_group(const TraceAlgebra& algebra, const CumulantTable& table,
                                                             const WindowChoice& choice) {
  std::map<Monomial, std::vector<double>> groups;
  for (int term = 0; term < algebra.size(); ++term) {
    if (choice[term].truncation_per_step == 0) continue;
    groups.try_emplace(algebra.term(term).without_flavours(), algebra.size()).first->second[term] =
        choice[term].truncation(table, term);
  }
  return groups;
}

}  // namespace

WindowedEnsemble::WindowedEnsemble(std::span<const Measurement> configurations, std::span<const int> chain_lengths,
                                   int order, const SampleWeights& weights)
    : configurations_(configurations),
      chain_lengths_(chain_lengths),
      cumulants_(configurations, order, weights),
      central_(cumulants_.without({})),
      effects_(cumulants_.effects()),
      series_(term_series<Series>()) {
  for (const Flavour flavour : configurations.front().quark.measured_flavours()) {
    for (int n = 1; n <= order; ++n)
      noise_shares_.at(static_cast<int>(flavour)).push_back(noise_shares_of(configurations, weights, flavour, n));
  }
}

template <class S>
std::vector<S> WindowedEnsemble::term_series() const {
  const TraceAlgebra& algebra = cumulants_.algebra();
  const Measurement& first = configurations_.front();
  std::vector<S> all(algebra.size(), S(algebra.order()));
  for (S& series : all) series += 1;
  for (const Flavour flavour : first.quark.measured_flavours()) {
    // A quenched quark does not share μ_q.
    const bool is_absent = std::is_same_v<S, Series> && flavour == Flavour::strange && first.quark.is_strange_quenched;
    const Tier tier{.dilution = {},
                    .terms = Terms::all,
                    .replicas = {},
                    .flavours = first.quark.of(flavour).flavours,
                    .flavour = flavour};
    for (int n = 1; n <= algebra.order(); ++n) {
      std::vector<double> unit(algebra.order());
      unit[n - 1] = is_absent ? 0 : 1;
      const S variable = replica_series<S>(tier, unit, algebra.order());
      for (int term = 0; term < algebra.size(); ++term) {
        for (int k = 0; k < algebra.term(term).power(flavour, n); ++k) all[term] = variable * all[term];
      }
    }
  }
  return all;
}

template <class S>
SeriesCut<S> WindowedEnsemble::cut(const WindowChoice& choice) const {
  const int whole = cumulants_.whole_volume();
  if (std::ranges::all_of(choice, [whole](const TermWindow& own) { return own.window == whole; })) return {};
  const TraceAlgebra& algebra = cumulants_.algebra();
  const std::vector<S> series = term_series<S>();
  const auto change_in = [series, choice](const CumulantTable& table) {
    std::vector<double> changes;
    for (int term = 0; term < std::ssize(choice); ++term)
      changes.push_back(choice[term].value(table, term) - table.back()[term]);
    return weighted_sum<S>(series, changes);
  };
  SeriesCut<S> cut;
  cut.change = [this, change_in](Omission omission) { return change_in(cumulants_.without(omission)); };
  for (const CumulantTable& effect : effects_) cut.effects.push_back(change_in(effect));
  for (const auto& [group, truncations] : truncations_by_group(algebra, central_, choice))
    cut.truncations.push_back(weighted_sum<S>(series, truncations));
  cut.has_window = [&algebra, choice, whole](int m, int n) {
    const std::optional<int> term =
        m + n > algebra.order() ? std::nullopt
                                : algebra.find(Monomial::of(Flavour::light, m) * Monomial::of(Flavour::light, n));
    return term && choice[*term].window != whole;
  };
  return cut;
}

std::vector<double> WindowedEnsemble::term_weights(const Series& form) const {
  return transformed(series_, [&](const Series& series) { return dot(form, series); });
}

double WindowedEnsemble::truncation(std::span<const double> weights, const WindowChoice& choice) const {
  double sum = 0;
  for (const auto& [group, truncations] : truncations_by_group(cumulants_.algebra(), central_, choice))
    sum += std::abs(inner(weights, truncations));
  return sum;
}

double WindowedEnsemble::statistical_error(std::span<const double> weights, const WindowChoice& choice) const {
  std::vector<double> history(effects_.size());
  for (int term = 0; term < std::ssize(weights); ++term) {
    for (std::size_t i = 0; weights[term] != 0 && i < history.size(); ++i)
      history[i] += weights[term] * choice[term].value(effects_[i], term);
  }
  return gamma_method(history, chain_lengths_).mean.error.value_or(0);
}

NoiseVariance WindowedEnsemble::noise_variance(std::span<const double> weights, const WindowChoice& choice) const {
  const TraceAlgebra& algebra = cumulants_.algebra();
  const std::size_t tiers = noise_shares_.front().front().size();
  NoiseVariance noise{0, std::vector<double>(tiers)};
  for (int term = 1; term < algebra.size(); ++term) {
    if (weights[term] == 0) continue;
    double variance = 0;
    for (const CumulantTable& effect : effects_)
      variance += std::pow(weights[term] * choice[term].value(effect, term) / cumulants_.configurations(), 2);
    const auto share_of = [&](std::size_t first_tier, std::size_t count) {
      double rest = 1;
      for (int flavour = 0; flavour < algebra.flavours(); ++flavour) {
        for (int n = 1; n <= algebra.order(); ++n) {
          const auto shares = std::span(noise_shares_.at(flavour)[n - 1]).subspan(first_tier, count);
          rest *= std::pow(1 - std::accumulate(shares.begin(), shares.end(), 0.0),
                           algebra.term(term).power(static_cast<Flavour>(flavour), n));
        }
      }
      return 1 - rest;
    };
    noise.total += variance * share_of(0, tiers);
    for (std::size_t tier = 0; tier < tiers; ++tier) noise.by_tier[tier] += variance * share_of(tier, 1);
  }
  return noise;
}

template SeriesCut<Series> WindowedEnsemble::cut(const WindowChoice&) const;
template SeriesCut<FlavourSeries> WindowedEnsemble::cut(const WindowChoice&) const;

}  // namespace fugacity
