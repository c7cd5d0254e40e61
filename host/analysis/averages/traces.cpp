// From the traces of an ensemble to its Taylor coefficients and its equation of state.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cuda/api/setting_names.hpp"
#include "host/analysis/analysis_hooks.hpp"
#include "host/analysis/averages/trace_windows.hpp"
#include "host/analysis/charges/fluctuations.hpp"
#include "host/analysis/ensembles/spacings.hpp"
#include "host/analysis/error_targets.hpp"
#include "host/analysis/taylor/loop_controls.hpp"
#include "host/analysis/taylor/noise_variance.hpp"
#include "host/analysis/taylor/trace_histories.hpp"
#include "host/noise/replicas.hpp"
#include "host/products/reachable_order.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {

namespace {

/// The order in μ that the user wants, or else the highest that every configuration reaches. To pick configurations for
/// a higher one could bias it.
int choose_order(const Ensemble& ensemble, std::optional<int> wanted, Diagnostics& notes) {
  int reached = kMaxSeriesOrder;
  for (const Measurement& measurement : ensemble.configurations) {
    reached = std::min(reached, reachable_order(measurement));
  }
  const int step = order_step(ensemble.configurations.front());
  if (wanted) {
    const int order = *wanted / step * step;
    if (order <= reached) return order;
    throw InputError(
        fmt::format("{}: {}", ensemble.parameters.to_string(), describe_shortfall(ensemble.configurations, order)));
  }
  const int stored = std::ranges::max_element(ensemble.configurations, {}, &Measurement::order)->order;
  for (int order = reached + step; order <= std::min(stored, kMaxSeriesOrder); order += step) {
    const std::string name = step == 2 ? fmt::format("c{}", order) : density_coefficients({}, order).back().name;
    notes.add({Code::order_left_out, name, describe_shortfall(ensemble.configurations, order)});
  }
  return reached;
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

void add_budgets(EnsembleResult& result, const std::optional<std::vector<NoiseVariance>>& variances,
                 const EnsembleWindows& windows) {
  if (!variances) {
    result.notes.add(Code::no_error_budget);
    return;
  }
  for (std::size_t i = 0; i < variances->size(); ++i) {
    CoefficientResult& entry = result.coefficients[i];
    if (entry.estimate.error)
      entry.budget =
          split_error(*entry.estimate.error, windows.noise_variance(entry.coefficient).value_or((*variances)[i]));
  }
}

void add_gaussian_method(EnsembleResult& result, const Ensemble& ensemble, const AnalysisOptions& options,
                         const Sampling& sampling) {
  if (options.mus.empty() || ensemble.configurations.front().order == 0) return;
  if (result.order < 4) {
    result.notes.add(Code::no_gaussian_method);
    return;
  }
  if (std::ranges::any_of(ensemble.configurations, [](const Measurement& m) { return !m.c1 && !m.position; }))
    result.notes.add(Code::unstated_action);
  if (options.phase_ansatz == PhaseAnsatz::paper &&
      std::ranges::any_of(ensemble.weights.values(), [](double w) { return w < 0; })) {
    throw InputError(
        fmt::format("{}: the least squares of {} paper cannot take negative reweighting factors; use moments",
                    ensemble.parameters.to_string(), setting_name("phase-fit")));
  }
  const GaussianSettings settings{result.order, options.phase_ansatz, result.tau_int.value_or(0.5), sampling.bins()};
  result.gaussian_bins = static_cast<int>(settings.bin_lengths.size());
  for (const double mu : options.mus) result.gaussian.push_back(gaussian_method(ensemble, settings, sampling, mu));
}

void add_shifted_temperatures(EnsembleResult& result, const CouplingsTable& table) {
  if (!result.tabulated) return;
  for (GaussianPoint& point : result.gaussian) {
    point.t_over_tpc = table.shifted_temperature(*result.tabulated, point.beta_shift);
    point.temperature_remark = table.doubt_about_shift(*result.tabulated, point.beta_shift);
  }
}

/// The ensemble's sampling has followed the histories of the whole volume, whose noise may hide a slow mode. This puts
/// those with windows in their place, and returns the sampling that they need.
Sampling adopt_histories(EnsembleResult& result, std::vector<History> histories, Sampling sampling) {
  for (History& history : histories) {
    sampling = sampling.for_slower(history.autocorrelation.tau_int.value);
    *std::ranges::find(result.histories, history.name, &History::name) = std::move(history);
  }
  return sampling;
}

/// Adds the coefficients and all that follows from them to the result. `whole` has neither windows nor control
/// variates.
void average_traces(const EnsembleAnalysis& analysis, const PartitionFunction& whole, const LoopControls& controls,
                    std::span<const Coefficient> coefficients, const Sampling& of_ensemble) {
  const auto& [ensemble, options, temperatures, result] = analysis;
  const EnsembleWindows windows(analysis, of_ensemble);
  PartitionFunction partition_function = whole;
  partition_function.cut_by(windows.cut<Series>());
  result.has_control_variates = partition_function.control_by(controls);
  const Sampling sampling =
      adopt_histories(result, coefficient_histories(ensemble, partition_function.weights(), coefficients), of_ensemble);
  const std::vector<Series> forms = transformed(coefficients, &Coefficient::weights);
  const std::vector<Estimate> estimates = partition_function.linear_forms(sampling, forms);
  for (std::size_t i = 0; i < coefficients.size(); ++i) {
    result.coefficients.push_back({coefficients[i], estimates[i], std::nullopt});
  }
  windows.describe(whole, controls);
  if (options.keeps_samples) {
    const JackknifeSamples samples = partition_function.jackknife_samples(forms, of_ensemble.bins());
    for (std::size_t i = 0; i < coefficients.size(); ++i)
      result.jackknife_samples[coefficients[i].name] = samples.samples(i);
    for (const Measurement& measurement : ensemble.configurations)
      result.traces.push_back(transformed(mean_traces(measurement.tiers), &Estimate::value));
  }
  if (result.bins >= kFewestBins && result.order > 0)
    add_budgets(result, noise_variances(ensemble.configurations, whole.weights(), coefficients), windows);
  // A correlation needs more bins than an error, and depends less on their size.
  constexpr int kBinsForCorrelations = 50;
  if (result.bins >= kFewestBins) {
    const int with_densities = result.windows.configurations;
    const int informative = with_densities > 0 ? with_densities : result.configurations;
    const int bin_size = std::clamp(informative / kBinsForCorrelations, 1, result.bin_size);
    result.correlations = partition_function.correlations(forms, bin_size);
    result.correlation_bins = informative / bin_size;
  }
  add_fluctuations(analysis, controls, sampling, windows.cut<FlavourSeries>());
  if (ensemble.parameters.quark.imaginary_mu != 0) return;
  result.taylor = taylor_method(partition_function, coefficients, sampling, options.mus);
  windows.resum(partition_function, coefficients, sampling);
  add_gaussian_method(result, ensemble, options, of_ensemble.for_fits());
  add_shifted_temperatures(result, temperatures);
}

}  // namespace

Averaging analyze_traces(const EnsembleAnalysis& analysis) {
  const auto& [ensemble, options, temperatures, result] = analysis;
  result.order = choose_order(ensemble, options.order, result.notes);
  for (const ErrorTarget& target : options.targets) {
    require_target_for(ensemble.parameters.quark, target);
    if (applies_at(ensemble.parameters.quark.imaginary_mu, target)) result.targets.push_back(target);
  }
  result.mus = options.mus;
  for (const Measurement& measurement : ensemble.configurations) {
    for (const Tier& tier : measurement.all_tiers()) result.measuring_seconds += tier.seconds;
  }
  std::vector<Coefficient> coefficients =
      coefficients_at(ensemble.parameters.quark.imaginary_mu, ensemble.parameters.extents, result.order,
                      spacing_ratio(ensemble.parameters));
  // With μ_s tied to μ_u + μ_d, these would not be derivatives by one flavour.
  if (ensemble.parameters.quark.dynamical_strange() > 0)
    std::erase_if(coefficients, [](const Coefficient& c) { return c.kind == CoefficientKind::flavour; });
  const bool may_control = options.control_variates && options.bias_correction && !options.bin_size;
  LoopControls controls = may_control ? loop_controls(ensemble, options.trajectories) : LoopControls{};
  PartitionFunction z(ensemble.configurations, result.order, ensemble.weights);
  std::ranges::move(coefficient_histories(ensemble, z.weights(), coefficients), std::back_inserter(result.histories));
  result.d1_halves = half_replica_histories(ensemble, 1);
  result.d2_halves = half_replica_histories(ensemble, 2);
  return [&analysis, z = std::move(z), coefficients = std::move(coefficients), controls = std::move(controls)](
             const Sampling& sampling) { average_traces(analysis, z, controls, coefficients, sampling); };
}

}  // namespace fugacity
