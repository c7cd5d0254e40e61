#include "host/analysis/analysis.hpp"

#include <fmt/format.h>

#include <cmath>

#include "host/analysis/noise_variance.hpp"
#include "host/analysis/partition_function.hpp"
#include "host/analysis/reachable_order.hpp"
#include "host/statistics/autocorrelation.hpp"
#include "host/statistics/jackknife.hpp"

namespace fugacity {
namespace {

constexpr int kBinsForSteadyErrors = 20;

/// The order that every configuration reaches. To pick configurations for a higher one could bias it.
int choose_order(const Ensemble& ensemble, std::optional<int> wanted, std::vector<std::string>& notes) {
  int reached = kMaxSeriesOrder;
  for (const Measurement& measurement : ensemble.configurations) {
    reached = std::min(reached, reachable_order(measurement));
  }
  if (wanted) {
    const int even_order = *wanted / 2 * 2;
    if (even_order <= reached) return even_order;
    throw InputError(fmt::format("{}: {}", ensemble.parameters.to_string(),
                                 describe_shortfall(ensemble.configurations, even_order)));
  }
  // Explain the next order, and every further one for which traces were stored.
  const int stored = std::ranges::max_element(ensemble.configurations, {}, &Measurement::order)->order;
  for (int order = reached + 2; order <= std::min(std::max(stored, reached + 2), kMaxSeriesOrder); order += 2) {
    notes.push_back(fmt::format("c{} is left out: {}", order, describe_shortfall(ensemble.configurations, order)));
  }
  return reached;
}

template <class Item, class Function>
std::vector<double> tabulate(const std::vector<Item>& items, Function function) {
  std::vector<double> values(items.size());
  std::ranges::transform(items, values.begin(), function);
  return values;
}

struct GaugeHistories {
  explicit GaugeHistories(const std::vector<Measurement>& all)
      : plaquette(tabulate(all, [](const Measurement& m) { return m.gauge.plaquette; })),
        rectangle(tabulate(all, [](const Measurement& m) { return m.gauge.rectangle; })),
        polyakov_real(tabulate(all, [](const Measurement& m) { return m.gauge.polyakov.real(); })),
        polyakov_imaginary(tabulate(all, [](const Measurement& m) { return m.gauge.polyakov.imag(); })) {}

  std::vector<double> plaquette, rectangle, polyakov_real, polyakov_imaginary;
};

/// Among the gauge observables and each configuration's first-order effect on the c_n and c_n^I.
double longest_autocorrelation_time(const GaugeHistories& gauge, const std::vector<Series>& weights,
                                    std::span<const Coefficient> coefficients, std::span<const int> chain_lengths) {
  double longest = 0;
  const auto consider = [&](const std::vector<double>& history) {
    longest = std::max(longest, integrated_autocorrelation_time(history, chain_lengths));
  };
  for (const auto* history : {&gauge.plaquette, &gauge.rectangle, &gauge.polyakov_real, &gauge.polyakov_imaginary}) {
    consider(*history);
  }
  for (const Coefficient& coefficient : coefficients) {
    if (coefficient.kind == CoefficientKind::flavour) continue;
    consider(tabulate(weights, [&](const Series& weight) { return dot(coefficient.weights, weight); }));
  }
  return longest;
}

/// True for one configuration, and for a chain that accepted no trajectory.
bool holds_one_field(const std::vector<Measurement>& configurations) {
  return std::ranges::all_of(configurations, [&first = configurations.front()](const Measurement& other) {
    return other.field_checksum == first.field_checksum && other.gauge.plaquette == first.gauge.plaquette;
  });
}

/// Returns the bin lengths, and records in `result` how they were chosen and how far the errors can be trusted.
std::vector<int> choose_bins(const Ensemble& ensemble, std::optional<int> bin_size, double tau,
                             EnsembleResult& result) {
  if (holds_one_field(ensemble.configurations)) {
    result.notes.emplace_back("no errors: a single gauge field says nothing about gauge fluctuations");
    result.bin_size = result.configurations;
    result.bins = 1;
    return {result.configurations};
  }
  if (result.configurations >= kFewestBins) result.tau_int = tau;
  result.bin_size = bin_size.value_or(automatic_bin_size(tau, result.configurations));
  std::vector<int> bins = cut_into_bins(ensemble.chain_lengths, result.bin_size);
  result.bins = static_cast<int>(bins.size());
  if (result.bins < kFewestBins) {
    result.notes.push_back(fmt::format("no errors: they need {} bins, but {} configurations at bin size {} make {}",
                                       kFewestBins, result.configurations, result.bin_size, result.bins));
    return bins;
  }
  if (result.bins < kBinsForSteadyErrors) {
    result.notes.push_back(fmt::format("with {} bins the errors are themselves uncertain by {:.0f} % or more",
                                       result.bins, 100 / std::sqrt(2.0 * (result.bins - 1))));
  }
  if (const int sufficient = sufficient_bin_size(tau); 2 * result.bin_size < sufficient) {
    result.notes.push_back(
        fmt::format("the errors may be too small: tau_int = {:.1f} calls for bins of {} configurations, not {}", tau,
                    sufficient, result.bin_size));
  }
  return bins;
}

/// The noise variance and the error are separate estimates, so the first is confined to the range of the second.
ErrorBudget split_error(double error, const NoiseVariance& variance) {
  const double noise = std::clamp(variance.total, 0.0, error * error);
  const double scale = noise > 0 ? noise / variance.total : 0;
  ErrorBudget budget{std::sqrt(noise), std::sqrt(error * error - noise), {}};
  for (const double part : variance.by_tier) {
    budget.noise_by_tier.push_back(std::sqrt(std::clamp(scale * part, 0.0, noise)));
  }
  return budget;
}

void add_budgets(EnsembleResult& result, const std::optional<std::vector<NoiseVariance>>& variances) {
  if (!variances) {
    result.notes.emplace_back("the errors are not split into noise and gauge parts: that needs 2 replicas per tier");
    return;
  }
  for (std::size_t i = 0; i < variances->size(); ++i) {
    result.coefficients[i].budget = split_error(*result.coefficients[i].estimate.error, (*variances)[i]);
  }
}

EnsembleResult analyze_ensemble(const Ensemble& ensemble, const AnalysisOptions& options) {
  EnsembleResult result;
  result.parameters = ensemble.parameters;
  result.configurations = static_cast<int>(ensemble.configurations.size());
  result.chains = static_cast<int>(ensemble.chain_lengths.size());
  result.notes = ensemble.notes;
  result.order = choose_order(ensemble, options.order, result.notes);

  const std::vector<Coefficient> coefficients = taylor_coefficients(ensemble.parameters.extents, result.order);
  const PartitionFunction partition_function(ensemble.configurations, result.order);
  const std::vector<Series> weights = partition_function.weights();
  const GaugeHistories gauge(ensemble.configurations);

  const double tau = longest_autocorrelation_time(gauge, weights, coefficients, ensemble.chain_lengths);
  const std::vector<int> bins = choose_bins(ensemble, options.bin_size, tau, result);

  result.plaquette = binned_mean(gauge.plaquette, bins);
  result.rectangle = binned_mean(gauge.rectangle, bins);
  result.polyakov_real = binned_mean(gauge.polyakov_real, bins);
  result.polyakov_imaginary = binned_mean(gauge.polyakov_imaginary, bins);

  const std::vector<Estimate> estimates = partition_function.estimate(bins, [&](const Series& ln_z) {
    return tabulate(coefficients, [&](const Coefficient& coefficient) { return dot(coefficient.weights, ln_z); });
  });
  for (std::size_t i = 0; i < coefficients.size(); ++i) {
    result.coefficients.push_back({coefficients[i], estimates[i], std::nullopt});
  }
  if (result.bins >= kFewestBins) add_budgets(result, noise_variances(ensemble.configurations, weights, coefficients));
  return result;
}

}  // namespace

void AnalysisOptions::check() const {
  if (order && (*order < 2 || *order > kMaxSeriesOrder)) {
    throw InputError(fmt::format("--order must be from 2 to {}, not {}", kMaxSeriesOrder, *order));
  }
  if (bin_size && *bin_size < 1) throw InputError(fmt::format("--bin-size must be at least 1, not {}", *bin_size));
  if (skip < 0) throw InputError(fmt::format("--skip must be at least 0, not {}", skip));
}

std::optional<std::size_t> ErrorBudget::tier_to_improve() const {
  if (noise <= gauge) return std::nullopt;
  return std::ranges::max_element(noise_by_tier) - noise_by_tier.begin();
}

std::vector<EnsembleResult> analyze(std::vector<Measurement> measurements, const AnalysisOptions& options) {
  options.check();
  if (measurements.empty()) throw InputError("there are no measurements to analyze");
  std::vector<EnsembleResult> results;
  for (const Ensemble& ensemble : group_into_ensembles(std::move(measurements), options.skip)) {
    results.push_back(analyze_ensemble(ensemble, options));
  }
  return results;
}

}  // namespace fugacity
