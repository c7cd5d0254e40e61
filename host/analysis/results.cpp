#include "host/analysis/results.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "cuda/api/setting_names.hpp"
#include "host/analysis/analysis_hooks.hpp"
#include "host/analysis/ensembles/diagnostics.hpp"
#include "host/analysis/result_doubts.hpp"
#include "host/analysis/taylor/reachable_order.hpp"
#include "host/model/observable.hpp"
#include "host/statistics/autocorrelation.hpp"
#include "host/statistics/quadratic_error.hpp"
#include "host/support/interruption.hpp"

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
  SlowModes slow = slow_modes(ensemble, options.trajectories, options.backgrounds);
  double tau = 0;
  for (const History& history : result.histories) tau = std::max(tau, history.autocorrelation.tau_int.value);
  for (const SlowMode& mode : slow.modes) tau = std::max(tau, mode.tau);
  const ForkDoubt forks = doubt_about_forks(ensemble, options.backgrounds, tau);
  if (forks.shortfall > 0) result.add_doubt({"forked_chains", forks.text});
  Sampling sampling =
      Sampling(ensemble.chain_lengths, tau, {options.bin_size, options.bias_correction}, std::move(slow.modes))
          .short_by(forks.shortfall);
  if (result.configurations >= kFewestBins) result.tau_int = tau;
  result.trajectories = slow.trajectories;
  result.bin_size = sampling.bin_size();
  result.bins = static_cast<int>(sampling.bins().size());
  result.shortfall = sampling.shortfall();
  note_sampling(result, sampling, tau);
  return sampling;
}

/// Returns the table that has the ensemble, if either has.
const CouplingsTable& add_temperature(EnsembleResult& result, const CouplingsTable& own, const CouplingsTable& paper) {
  const std::optional<TabulatedPoint> in_own = own.find(result.parameters);
  const std::optional<TabulatedPoint> in_paper = paper.find(result.parameters);
  if (in_paper && result.parameters.quark.imaginary_mu == 0) result.published = in_paper->published;
  if (!in_own && !own.empty()) result.notes.emplace_back("the temperature table has no row for this ensemble");
  result.tabulated = in_own ? in_own : in_paper;
  return in_own ? own : paper;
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

/// The first configuration of a chain counts like the second, since a longer chain would not thermalise again.
void add_generating_time(EnsembleResult& result, const Ensemble& ensemble,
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
}

/// An outside chain is named by its first field.
std::vector<std::string> chain_labels(const Ensemble& ensemble) {
  std::vector<std::string> labels;
  auto first = ensemble.configurations.begin();
  for (const int length : ensemble.chain_lengths) {
    labels.push_back(fmt::format("{:016x}", first->position ? first->position->chain_id : first->field_checksum));
    first += length;
  }
  return labels;
}

/// A row without N_t matches every lattice, but T = 1 / (N_t a) holds for one.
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
    result.warn(
        fmt::format("the temperature table gives one T/T_pc to N_t = {}, and it can hold for only one; add a column nt",
                    fmt::join(sharing, " and ")));
  }
}

EnsembleResult analyze_ensemble(const Ensemble& ensemble, const AnalysisOptions& options, const CouplingsTable& paper) {
  EnsembleResult result;
  result.parameters = ensemble.parameters;
  result.configurations = static_cast<int>(ensemble.configurations.size());
  result.chain_lengths = ensemble.chain_lengths;
  result.notes = ensemble.notes;
  result.is_supplement = ensemble.is_supplement;
  result.chain_labels = chain_labels(ensemble);
  add_doubts(result, ensemble, options);
  result.histories = gauge_histories(ensemble);
  const EnsembleAnalysis analysis{ensemble, options, add_temperature(result, options.temperatures, paper), result};
  std::vector<Observable::Averaging> averagings;
  for (const Observable* const observable : observables()) averagings.push_back(observable->analyze(analysis));
  std::ranges::move(diagnose(ensemble, result.histories, options.skip), std::back_inserter(result.notes));

  for (const Measurement& measurement : ensemble.configurations)
    result.field_checksums.insert(measurement.field_checksum);
  if (ensemble.parameters.quark.imaginary_mu != 0 && !ensemble.configurations.front().position)
    result.notes.emplace_back(
        "the fields do not state their theta: the density is wrong unless they were generated at this one");
  if (ensemble.parameters.quark.is_strange_quenched) {
    result.notes.emplace_back(
        "the strange quark is quenched: the fields do not feel it, and mu_q is that of u and d alone");
  } else if (ensemble.parameters.quark.kappa_strange > 0 && !ensemble.configurations.front().position) {
    result.notes.push_back(
        fmt::format("the fields do not state their flavours, and count as 2+1; if they have two, measure with {}",
                    setting_name("quenched-strange")));
  }
  result.wrong_sector = doubt_about_sector(ensemble);
  if (!result.wrong_sector.empty()) result.add_doubt({"centre_sector", result.wrong_sector});
  const Sampling sampling = choose_sampling(ensemble, options, result);
  result.plaquette = sampling.mean(result.histories[plaquette_history].values);
  result.rectangle = sampling.mean(result.histories[rectangle_history].values);
  result.polyakov_real = sampling.mean(result.histories[polyakov_real_history].values);
  result.polyakov_imaginary = sampling.mean(result.histories[polyakov_imaginary_history].values);
  result.polyakov_susceptibility = polyakov_susceptibility(result, sampling.for_tails());

  const auto general = std::ssize(result.notes);
  for (const Observable::Averaging& average : averagings) average(sampling);
  result.asides.insert(result.notes.begin() + general, result.notes.end());
  for (const std::string& warning : result.warnings) result.asides.erase(warning);
  result.bin_lengths = sampling.bins();
  add_generating_time(result, ensemble, options.seconds_per_trajectory);
  return result;
}

}  // namespace

void AnalysisOptions::check() const {
  if (bin_size && *bin_size < 1)
    throw InputError(fmt::format("{} must be at least 1, not {}", setting_name("bin-size"), *bin_size));
  if (skip < 0) throw InputError(fmt::format("{} must be at least 0, not {}", setting_name("skip"), skip));
  for (const Observable* const observable : observables()) observable->check_options(*this);
}

std::optional<std::size_t> ErrorBudget::tier_to_improve() const {
  if (noise <= gauge) return std::nullopt;
  return std::ranges::max_element(noise_by_tier) - noise_by_tier.begin();
}

std::string ErrorBudget::what_to_increase() const {
  const auto tier = tier_to_improve();
  return tier ? replica_option(*tier) : "configurations";
}

void EnsembleResult::warn(const std::string& text) {
  if (warnings.insert(text).second) notes.push_back(text);
}

void EnsembleResult::warn_of_gaps(std::int64_t count, std::string_view what) {
  if (count < configurations) warn(fmt::format("only {} configurations have {}", count, what));
}

void EnsembleResult::add_doubt(ResultDoubt doubt) {
  warn(doubt.text);
  doubts.push_back(std::move(doubt));
}

Estimate coefficient_of(const EnsembleResult& ensemble, std::string_view name) {
  for (const CoefficientResult& entry : ensemble.coefficients) {
    if (entry.coefficient.name == name) return entry.estimate;
  }
  return {kUndefined, std::nullopt};
}

std::vector<EnsembleResult> analyze(std::vector<Measurement> measurements, const AnalysisOptions& options) {
  options.check();
  if (measurements.empty()) throw InputError("there are no measurements to analyze");
  std::vector<EnsembleResult> results;
  const CouplingsTable paper = CouplingsTable::of_paper();
  const std::vector<Ensemble> ensembles = group_into_ensembles(std::move(measurements), options.skip);
  for (const Ensemble& ensemble : ensembles) {
    throw_if_interrupted();
    EnsembleResult& result = results.emplace_back(analyze_ensemble(ensemble, options, paper));
    std::ranges::move(name_near_twins(ensemble, ensembles), std::back_inserter(result.notes));
  }
  question_shared_temperatures(results);
  return results;
}

}  // namespace fugacity
