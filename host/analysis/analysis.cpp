#include "host/analysis/analysis.hpp"

#include <fmt/format.h>

#include <cmath>

#include "host/analysis/ensembles/diagnostics.hpp"
#include "host/analysis/taylor/noise_variance.hpp"
#include "host/analysis/taylor/partition_function.hpp"
#include "host/analysis/taylor/reachable_order.hpp"
#include "host/statistics/autocorrelation.hpp"
#include "host/statistics/quadratic_error.hpp"
#include "host/support/limits.hpp"

namespace fugacity {
namespace {

constexpr int kBinsForSteadyErrors = 20;
constexpr double kLargestMu = 10;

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
  for (int order = reached + 2; stored > 0 && order <= std::min(std::max(stored, reached + 2), kMaxSeriesOrder);
       order += 2) {
    notes.push_back(fmt::format("c{} is left out: {}", order, describe_shortfall(ensemble.configurations, order)));
  }
  return reached;
}

/// True for one configuration, and for a chain that accepted no trajectory.
bool holds_one_field(const std::vector<Measurement>& configurations) {
  return std::ranges::all_of(configurations, [&first = configurations.front()](const Measurement& other) {
    return other.field_checksum == first.field_checksum && other.gauge.plaquette == first.gauge.plaquette;
  });
}

/// Says how far the errors can be trusted.
void note_sampling(EnsembleResult& result, const Sampling& sampling, double tau) {
  if (result.bins < kFewestBins) {
    result.notes.push_back(fmt::format("no errors: they need {} bins, but {} configurations at bin size {} make {}",
                                       kFewestBins, result.configurations, result.bin_size, result.bins));
  }
  if (result.shortfall > 0) {
    result.notes.push_back(fmt::format(
        "the chains are too short for honest errors: {} configurations with tau_int = {:.1f} or more. They must be {} "
        "times as long",
        result.configurations, tau, result.shortfall));
  } else if (result.bins >= kFewestBins && result.bins < kBinsForSteadyErrors) {
    result.notes.push_back(fmt::format("with {} bins the errors are themselves uncertain by {:.0f} % or more",
                                       result.bins, 100 / std::sqrt(2.0 * (result.bins - 1))));
  }
  const int sufficient = sufficient_bin_size(tau);
  if (!sampling.is_automatic() && result.bins >= kFewestBins && 2 * result.bin_size < sufficient) {
    result.notes.push_back(
        fmt::format("the errors may be too small: tau_int = {:.1f} calls for bins of {} configurations, not {}", tau,
                    sufficient, result.bin_size));
  }
}

/// Needs the histories in `result`, and records there what was chosen.
Sampling choose_sampling(const Ensemble& ensemble, const AnalysisOptions& options, EnsembleResult& result) {
  if (holds_one_field(ensemble.configurations)) {
    result.notes.emplace_back("no errors: a single gauge field says nothing about gauge fluctuations");
    result.bin_size = result.configurations;
    result.bins = 1;
    return std::vector{result.configurations};
  }
  SlowModes slow = slow_modes(ensemble, options.trajectories);
  double tau = 0;
  for (const History& history : result.histories) tau = std::max(tau, history.autocorrelation.tau_int.value);
  for (const SlowMode& mode : slow.modes) tau = std::max(tau, mode.tau);
  Sampling sampling(ensemble.chain_lengths, tau, {options.bin_size, options.bias_correction}, std::move(slow.modes));
  if (result.configurations >= kFewestBins) result.tau_int = tau;
  result.trajectories = slow.trajectories;
  result.bin_size = sampling.bin_size();
  result.bins = static_cast<int>(sampling.bins().size());
  result.shortfall = sampling.shortfall();
  note_sampling(result, sampling, tau);
  return sampling;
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
    CoefficientResult& entry = result.coefficients[i];
    if (entry.estimate.error) entry.budget = split_error(*entry.estimate.error, (*variances)[i]);
  }
}

void add_gaussian_method(EnsembleResult& result, const Ensemble& ensemble, const AnalysisOptions& options,
                         const Sampling& sampling) {
  if (options.mus.empty() || ensemble.configurations.front().order == 0) return;
  if (result.order < 4) {
    result.notes.emplace_back("the Gaussian method is left out: it needs order 4");
    return;
  }
  if (std::ranges::any_of(ensemble.configurations, [](const Measurement& m) { return !m.c1 && !m.position; })) {
    result.notes.emplace_back(
        "the beta shift assumes the Iwasaki action, which these fields do not state; with another one, use "
        "`unshifted`");
  }
  const GaussianSettings settings{result.order, options.phase_ansatz, result.tau_int.value_or(0.5), sampling.bins()};
  result.gaussian_bins = static_cast<int>(settings.bin_lengths.size());
  for (const double mu : options.mus) result.gaussian.push_back(gaussian_method(ensemble, settings, sampling, mu));
}

void add_temperatures(EnsembleResult& result, const CouplingsTable& own, const CouplingsTable& paper) {
  const std::optional<TabulatedPoint> in_own = own.find(result.parameters);
  const std::optional<TabulatedPoint> in_paper = paper.find(result.parameters);
  if (in_paper) result.published = in_paper->published;
  if (!in_own && !own.empty()) result.notes.emplace_back("the temperature table has no row for this ensemble");
  result.tabulated = in_own ? in_own : in_paper;
  if (!result.tabulated) return;
  for (GaussianPoint& point : result.gaussian) {
    const CouplingsTable& table = in_own ? own : paper;
    point.t_over_tpc = table.shifted_temperature(*result.tabulated, point.beta_shift);
    point.temperature_remark = table.doubt_about_shift(*result.tabulated, point.beta_shift);
  }
}

Estimate polyakov_susceptibility(const EnsembleResult& result, const Sampling& sampling) {
  if (result.bins < 2) return {kUndefined, std::nullopt};
  const std::array loops{result.histories[polyakov_real_history].values,
                         result.histories[polyakov_imaginary_history].values};
  std::vector<std::vector<double>> samples;
  for (const double loop : loops[0]) samples.push_back({loop, loop * loop});
  const Sampling::Analysis variance =
      of_means(samples, [](std::span<const double> means) { return std::vector{means[1] - means[0] * means[0]}; });
  // n / (n - 1) removes the bias that independent configurations would leave, also where the jackknife does not.
  Estimate estimate = sampling.estimate([&](Omission omission) {
    const double count = result.configurations - omission.count;
    return std::vector{variance(omission)[0] * count / (count - 1)};
  })[0];
  GaussianFluctuations(loops, sampling).raise_error(estimate, [](int m, int n) { return m + n == 0 ? 2.0 : 0.0; });
  return estimate.times(result.parameters.extents.spatial_volume());
}

void add_correlators(EnsembleResult& result, const Ensemble& ensemble, const AnalysisOptions& options,
                     const Sampling& sampling) {
  const auto temperature = result.tabulated ? std::optional(result.tabulated->t_over_tpc.value) : std::nullopt;
  result.heavy_quarks = heavy_quarks(ensemble, sampling, temperature, options.screening_ranges);
  if (result.heavy_quarks) {
    std::ranges::copy(result.heavy_quarks->notes, std::back_inserter(result.notes));
    for (ScreeningFit& fit : result.heavy_quarks->fits) {
      const auto found = result.published.find(published_name(fit.quantity, kChannelNames[fit.channel]));
      if (found != result.published.end()) fit.published = found->second;
    }
  }
  result.mesons = meson_masses(ensemble, sampling, options.meson_range);
  if (result.mesons) std::ranges::copy(result.mesons->notes, std::back_inserter(result.notes));
}

/// The first configuration of a chain counts like the second, since a longer chain would not thermalise again.
void add_costs(EnsembleResult& result, const Ensemble& ensemble,
               const std::map<std::uint64_t, double>& per_trajectory) {
  double generating = 0;
  bool is_known = true;
  auto next = ensemble.configurations.begin();
  for (const int length : ensemble.chain_lengths) {
    const std::optional<ChainPosition>& first = next->position;
    const std::optional<ChainPosition>& last = next[length - 1].position;
    is_known = is_known && first && last && per_trajectory.contains(first->chain_id);
    if (is_known && first && last) {
      const auto spanned = static_cast<double>(last->trajectory - (length > 1 ? first->trajectory : 0));
      generating += per_trajectory.at(first->chain_id) * spanned * length / std::max(1, length - 1);
    }
    next += length;
  }
  if (is_known) result.generating_seconds = generating;
  for (const Measurement& measurement : ensemble.configurations) {
    for (const Tier& tier : measurement.tiers) result.measuring_seconds += tier.seconds;
  }
}

EnsembleResult analyze_ensemble(const Ensemble& ensemble, const AnalysisOptions& options, const CouplingsTable& paper) {
  EnsembleResult result;
  result.parameters = ensemble.parameters;
  result.configurations = static_cast<int>(ensemble.configurations.size());
  result.chain_lengths = ensemble.chain_lengths;
  result.notes = ensemble.notes;
  result.order = choose_order(ensemble, options.order, result.notes);

  const std::vector<Coefficient> coefficients = taylor_coefficients(ensemble.parameters.extents, result.order);
  PartitionFunction partition_function(ensemble.configurations, result.order);
  if (options.control_variates && options.bias_correction && !options.bin_size)
    result.has_control_variates = partition_function.control_by(loop_controls(ensemble, options.trajectories));
  const std::vector<Series> weights = partition_function.weights();
  result.histories = ensemble_histories(ensemble, weights, coefficients);
  result.d1_halves = half_replica_histories(ensemble, 1);
  result.d2_halves = half_replica_histories(ensemble, 2);
  std::ranges::move(diagnose(ensemble, result.histories, options.skip), std::back_inserter(result.notes));

  const Sampling sampling = choose_sampling(ensemble, options, result);
  result.plaquette = sampling.mean(result.histories[plaquette_history].values);
  result.rectangle = sampling.mean(result.histories[rectangle_history].values);
  result.polyakov_real = sampling.mean(result.histories[polyakov_real_history].values);
  result.polyakov_imaginary = sampling.mean(result.histories[polyakov_imaginary_history].values);
  result.polyakov_susceptibility = polyakov_susceptibility(result, sampling.for_tails());

  std::vector<Series> forms;
  for (const Coefficient& coefficient : coefficients) forms.push_back(coefficient.weights);
  const std::vector<Estimate> estimates = partition_function.linear_forms(sampling, forms);
  for (std::size_t i = 0; i < coefficients.size(); ++i) {
    result.coefficients.push_back({coefficients[i], estimates[i], std::nullopt});
  }
  if (result.bins >= kFewestBins && result.order > 0)
    add_budgets(result, noise_variances(ensemble.configurations, weights, coefficients));

  result.taylor = taylor_method(partition_function, coefficients, sampling, options.mus);
  add_gaussian_method(result, ensemble, options, sampling.for_fits());
  add_costs(result, ensemble, options.seconds_per_trajectory);
  add_temperatures(result, options.temperatures, paper);
  add_correlators(result, ensemble, options, sampling.for_fits());
  return result;
}

}  // namespace

void AnalysisOptions::check() const {
  if (order && (*order < 2 || *order > kMaxSeriesOrder)) {
    throw InputError(fmt::format("--order must be from 2 to {}, not {}", kMaxSeriesOrder, *order));
  }
  if (bin_size && *bin_size < 1) throw InputError(fmt::format("--bin-size must be at least 1, not {}", *bin_size));
  if (skip < 0) throw InputError(fmt::format("--skip must be at least 0, not {}", skip));
  for (const auto& [first, last] : screening_ranges) {
    if (!(first >= 0 && first < last))
      throw InputError(fmt::format("a range of rT must rise from 0 or more, unlike {} to {}", first, last));
  }
  if (meson_range && (meson_range->first < 1 || meson_range->second - 2 < meson_range->first)) {
    throw InputError("--meson-range must hold three or more distances, from 1 or more");
  }
  require_at_most(mus.size(), kMostListItems, "values of --mu");
  for (const double mu : mus) {
    if (!(mu > 0 && mu <= kLargestMu)) {
      throw InputError(fmt::format("--mu takes values of mu_q/T above 0 and up to {}, not {}", kLargestMu, mu));
    }
  }
}

std::optional<std::size_t> ErrorBudget::tier_to_improve() const {
  if (noise <= gauge) return std::nullopt;
  return std::ranges::max_element(noise_by_tier) - noise_by_tier.begin();
}

std::string ErrorBudget::what_to_increase() const {
  const auto tier = tier_to_improve();
  return tier ? replica_option(*tier) : "configurations";
}

std::vector<EnsembleResult> analyze(std::vector<Measurement> measurements, const AnalysisOptions& options) {
  options.check();
  if (measurements.empty()) throw InputError("there are no measurements to analyze");
  std::vector<EnsembleResult> results;
  const CouplingsTable paper = CouplingsTable::of_paper();
  const std::vector<Ensemble> ensembles = group_into_ensembles(std::move(measurements), options.skip);
  for (const Ensemble& ensemble : ensembles) {
    EnsembleResult& result = results.emplace_back(analyze_ensemble(ensemble, options, paper));
    std::ranges::move(name_near_twins(ensemble, ensembles), std::back_inserter(result.notes));
  }
  return results;
}

}  // namespace fugacity
