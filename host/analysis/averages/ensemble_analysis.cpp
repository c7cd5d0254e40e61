// Analyses each ensemble: its sampling, its gauge observables, and then the steps of all observables.
#include <fmt/ranges.h>

#include <cmath>
#include <map>

#include "host/analysis/analysis_hooks.hpp"
#include "host/analysis/averages/trajectory_samples.hpp"
#include "host/analysis/ensembles/diagnostics.hpp"
#include "host/analysis/ensembles/spacings.hpp"
#include "host/analysis/ensembles/weights.hpp"
#include "host/analysis/gaussian/reweighting.hpp"
#include "host/analysis/provenance/ensemble_recipe.hpp"
#include "host/analysis/result_doubts.hpp"
#include "host/analysis/scale/temperatures.hpp"
#include "host/statistics/autocorrelation.hpp"
#include "host/statistics/quadratic_error.hpp"
#include "host/support/interruption.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

constexpr int kBinsForSteadyErrors = 20;

/// True for one configuration, and for a chain that accepted no trajectory.
bool holds_one_field(const std::vector<Measurement>& configurations) {
  return std::ranges::all_of(configurations, [&first = configurations.front()](const Measurement& other) {
    return other.field_checksum == first.field_checksum && other.gauge.plaquette == first.gauge.plaquette;
  });
}

/// Says how far the errors can be trusted.
void note_sampling(EnsembleResult& result, const Sampling& sampling, double tau) {
  if (result.bins < kFewestBins)
    result.notes.add({Code::too_few_bins, kFewestBins, result.configurations, result.bin_size, result.bins});
  if (result.shortfall > 0) {
    result.notes.add({Code::short_chains, result.configurations, tau, result.shortfall});
  } else if (result.bins >= kFewestBins && result.bins < kBinsForSteadyErrors) {
    result.notes.add({Code::uncertain_errors, result.bins, 100 / std::sqrt(2.0 * (result.bins - 1))});
  }
  const int sufficient = sufficient_bin_size(tau);
  if (!sampling.is_automatic() && result.bins >= kFewestBins && 2 * result.bin_size < sufficient)
    result.notes.add({Code::small_bins, tau, sufficient, result.bin_size});
}

/// The longest τ_int of the weights, and of the histories without them. Noisy weights would hide a slow mode.
double unweighted_tau(const EnsembleResult& result) {
  double tau = result.reweighting.tau_int.value;
  for (const History& history : result.histories)
    tau = std::max(tau, integrated_autocorrelation_time(history.values, result.chain_lengths));
  return tau;
}

/// Log-normal weights leave the share exp(-v) of the samples, where v is the variance of their logarithms. So the limit
/// on v of the Gaussian method applies. Weights that leave half of the samples do no harm.
Remark doubt_about_weights(double effective, int configurations, double tau) {
  const double least_share = std::min(0.5, std::exp(-largest_weight_variance(configurations / (2 * tau))));
  return remark_if(!(effective > least_share * configurations), Code::few_effective_samples, effective, configurations);
}

/// Chooses how errors are estimated, from the histories in `result`, and records the choice there.
Sampling choose_sampling(const Ensemble& ensemble, const AnalysisOptions& options, EnsembleResult& result) {
  if (holds_one_field(ensemble.configurations)) {
    result.notes.add(Code::single_field);
    result.bin_size = result.configurations;
    result.bins = 1;
    return Sampling(std::vector{result.configurations}).weighted_by(ensemble.weights);
  }
  SlowModes slow = slow_modes(ensemble, options.trajectories, options.backgrounds);
  double tau = 0;
  for (const History& history : result.histories) tau = std::max(tau, history.autocorrelation.tau_int.value);
  if (!ensemble.weights.is_flat()) tau = std::max(tau, unweighted_tau(result));
  for (const SlowMode& mode : slow.modes) tau = std::max(tau, mode.tau);
  const ForkDoubt forks = doubt_about_forks(ensemble, options.backgrounds, tau);
  result.notes.add(forks.text);
  Sampling sampling =
      Sampling(ensemble.chain_lengths, tau, {options.bin_size, options.bias_correction}, std::move(slow.modes))
          .short_by(forks.shortfall)
          .weighted_by(ensemble.weights);
  if (result.configurations >= kFewestBins) result.tau_int = tau;
  result.trajectories = slow.trajectories;
  result.bin_size = sampling.bin_size();
  result.bins = static_cast<int>(sampling.bins().size());
  result.shortfall = sampling.shortfall();
  note_sampling(result, sampling, tau);
  result.notes.add(doubt_about_weights(sampling.effective_samples(), result.configurations, tau));
  return sampling;
}

/// Looks the ensemble up in the user's table, and then in the paper's. Returns the user's if that has the ensemble, and
/// otherwise the paper's.
const CouplingsTable& add_temperature(EnsembleResult& result, const CouplingsTable& own, const CouplingsTable& paper) {
  const std::optional<TabulatedPoint> in_own = own.find(result.parameters);
  const std::optional<TabulatedPoint> in_paper = paper.find(result.parameters);
  if (in_paper && result.parameters.quark.imaginary_mu == 0) result.published = in_paper->published;
  if (!in_own && !own.empty()) result.notes.add(Code::untabulated);
  result.tabulated = in_own ? in_own : in_paper;
  return in_own ? own : paper;
}

Estimate polyakov_susceptibility(const EnsembleResult& result, const Sampling& sampling) {
  if (result.bins < 2) return {kUndefined, std::nullopt};
  const std::array loops{result.histories[polyakov_real_history].values,
                         result.histories[polyakov_imaginary_history].values};
  const auto samples = transformed(loops[0], [](double loop) { return std::vector{loop, loop * loop}; });
  const Sampling::Analysis variance = of_means(samples, sampling.weights(), [](std::span<const double> means) {
    return std::vector{means[1] - means[0] * means[0]};
  });
  // n / (n - 1) removes the bias that independent configurations would leave, also where the jackknife does not.
  Estimate estimate = sampling.estimate([&](Omission omission) {
    const double count = sampling.effective_samples(omission);
    return std::vector{variance(omission)[0] * count / (count - 1)};
  })[0];
  GaussianFluctuations(loops, sampling).raise_error(estimate, [](int m, int n) { return m + n == 0 ? 2.0 : 0.0; });
  return estimate.times(result.parameters.extents.spatial_volume());
}

/// The first configuration of a chain counts like the second, since a longer chain would not thermalise again.
void add_generating_time(EnsembleResult& result, const Ensemble& ensemble,
                         const std::map<std::uint64_t, double>& per_trajectory) {
  double generating = 0;
  for (const std::span<const Measurement> chain : ensemble.chains()) {
    const std::optional<ChainPosition>& first = chain.front().position;
    const std::optional<ChainPosition>& last = chain.back().position;
    if (!first || !last || !per_trajectory.contains(first->chain_id)) return;
    const auto length = static_cast<int>(chain.size());
    const auto spanned = static_cast<double>(last->trajectory - (length > 1 ? first->trajectory : 0));
    generating += per_trajectory.at(first->chain_id) * spanned * length / std::max(1, length - 1);
  }
  result.generating_seconds = generating;
}

/// The chain's id, or for a chain from another program the checksum of its first field.
std::string chain_label(std::span<const Measurement> chain) {
  const Measurement& first = chain.front();
  return fmt::format("{:016x}", first.position ? first.position->chain_id : first.field_checksum);
}

/// A row of the temperature table without N_t matches every lattice, but T = 1 / (N_t a) holds for one.
void question_shared_temperatures(std::span<EnsembleResult> results) {
  std::map<std::tuple<std::string, double, std::optional<double>>, std::set<int>> time_extents;
  const auto of_row = [&](const TabulatedPoint& row) -> std::set<int>& {
    return time_extents[{row.line, row.beta, row.kappa}];
  };
  const auto is_open = [](const EnsembleResult& result) { return result.tabulated && !result.tabulated->time_extent; };
  for (const EnsembleResult& result : results) {
    if (is_open(result)) of_row(result.tabulated.value_or(TabulatedPoint{})).insert(result.parameters.extents[kTime]);
  }
  for (EnsembleResult& result : results) {
    const std::set<int>& sharing = of_row(result.tabulated.value_or(TabulatedPoint{}));
    if (!is_open(result) || sharing.size() < 2) continue;
    result.notes.add({Code::shared_temperature, fmt::format("{}", fmt::join(sharing, " and "))});
  }
}

/// The diagnostics that `step` adds taint only this topic.
void with_topic(EnsembleResult& result, Topic topic, const std::function<void()>& step) {
  Diagnostics earlier = std::exchange(result.notes, {});
  step();
  for (Diagnostic added : result.notes.all()) {
    added.taints = {topic};
    earlier.add(added);
  }
  result.notes = std::move(earlier);
}

EnsembleResult analyze_ensemble(const Ensemble& ensemble, const AnalysisOptions& options, const CouplingsTable& paper) {
  EnsembleResult result;
  result.parameters = ensemble.parameters;
  result.configurations = static_cast<int>(ensemble.configurations.size());
  result.chain_lengths = ensemble.chain_lengths;
  result.notes = ensemble.notes;
  result.is_supplement = ensemble.is_supplement;
  result.chain_labels = transformed(ensemble.chains(), chain_label);
  if (!ensemble.weights.is_flat()) {
    result.reweighting = {ensemble.weights, ensemble.weight_files,
                          gamma_method(ensemble.weights.values(), ensemble.chain_lengths).tau_int};
  }
  add_doubts(result, ensemble, options);
  result.histories = gauge_histories(ensemble);
  const EnsembleAnalysis analysis{ensemble, options, add_temperature(result, options.temperatures, paper), result};
  std::map<Topic, Averaging> averagings;
  for (const auto& step : kAnalysisSteps)
    with_topic(result, step.first, [&] { averagings[step.first] = step.second(analysis); });
  result.notes.add(diagnose(ensemble, result.histories, options.skip));

  for (const Measurement& measurement : ensemble.configurations)
    result.field_checksums.insert(measurement.field_checksum);
  if (ensemble.parameters.quark.imaginary_mu != 0 && !ensemble.configurations.front().position)
    result.notes.add(Code::unstated_mu);
  if (ensemble.parameters.quark.is_strange_quenched) {
    result.notes.add(Code::quenched_strange);
  } else if (ensemble.parameters.quark.kappa_strange > 0 && !ensemble.configurations.front().position) {
    // An input file of openQCD states the flavours, and leaves this note for its strange quark.
    if (ensemble.configurations.front().field_doubts.find(Code::rational_approximation) == nullptr)
      result.notes.add(Code::unstated_flavours);
  }
  result.wrong_sector = doubt_about_sector(ensemble);
  result.notes.add(result.wrong_sector);
  const Sampling sampling = choose_sampling(ensemble, options, result);
  result.plaquette = sampling.mean(result.histories[plaquette_history].values);
  result.rectangle = sampling.mean(result.histories[rectangle_history].values);
  if (ensemble.parameters.is_anisotropic()) {
    result.plaquette_space = sampling.mean(result.histories[plaquette_space_history].values);
    result.plaquette_time = sampling.mean(result.histories[plaquette_time_history].values);
  }
  result.polyakov_real = sampling.mean(result.histories[polyakov_real_history].values);
  result.polyakov_imaginary = sampling.mean(result.histories[polyakov_imaginary_history].values);
  result.polyakov_susceptibility = polyakov_susceptibility(result, sampling.for_tails());
  if (ensemble.parameters.quark.kappa == 0 && result.bins >= 2)
    result.polyakov_modulus = polyakov_modulus(ensemble, options, sampling);

  for (const auto& [topic, average] : averagings) {
    if (average) with_topic(result, topic, std::bind_front(std::cref(average), std::cref(sampling)));
  }
  for (const std::string& aside : result.notes.of_severity(Severity::note)) result.asides.insert(aside);
  result.bin_lengths = sampling.bins();
  add_generating_time(result, ensemble, options.seconds_per_trajectory);
  result.recipe = recipe_of(ensemble, options, result);
  return result;
}

}  // namespace

std::vector<EnsembleResult> analyze(std::vector<Measurement> measurements, const AnalysisOptions& options) {
  options.check();
  if (measurements.empty()) throw InputError("there are no measurements to analyze");
  settle_spacing_ratios(measurements, options.renormalized_anisotropy);
  std::vector<EnsembleResult> results;
  const CouplingsTable paper = CouplingsTable::of_paper();
  std::vector<Ensemble> ensembles = group_into_ensembles(std::move(measurements), options.skip);
  assign_weights(ensembles, options.weights);
  for (const Ensemble& ensemble : ensembles) {
    throw_if_interrupted();
    EnsembleResult& result = results.emplace_back(analyze_ensemble(ensemble, options, paper));
    result.notes.add(name_near_twins(ensemble, ensembles));
  }
  question_shared_temperatures(results);
  add_temperatures(results, options.mev);
  return results;
}

}  // namespace fugacity
