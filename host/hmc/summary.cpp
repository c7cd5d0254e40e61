#include "host/hmc/summary.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "host/hmc/step_tuning.hpp"
#include "host/model/centre_sector.hpp"
#include "host/model/gauge_action_value.hpp"
#include "host/model/tolerances.hpp"
#include "host/statistics/autocorrelation.hpp"
#include "host/statistics/drift.hpp"
#include "host/statistics/sampling.hpp"

namespace fugacity {
namespace {

using Records = std::span<const TrajectoryRecord>;
using Quantity = std::function<double(const TrajectoryRecord&)>;

/// Warnings need this many standard deviations, since errors from few bins are uncertain.
constexpr double kSignificant = 5;
constexpr int kFewestToTune = 10;
constexpr double kSpikeInSummary = 4;

double plaquette(const TrajectoryRecord& record) { return record.gauge.plaquette; }
double plaquette_space(const TrajectoryRecord& record) { return spatial_plaquette(record.gauge); }
double plaquette_time(const TrajectoryRecord& record) { return temporal_plaquette(record.gauge); }
double polyakov(const TrajectoryRecord& record) { return record.gauge.polyakov.real(); }
double accepted(const TrajectoryRecord& record) { return record.accepted ? 1 : 0; }
double balance(const TrajectoryRecord& record) { return std::tanh(record.delta_h) / (1 + std::exp(record.delta_h)); }

std::vector<int> lengths_of(std::span<const Records> chains) {
  std::vector<int> lengths;
  for (const Records chain : chains) lengths.push_back(static_cast<int>(chain.size()));
  return lengths;
}

std::vector<double> values_of(std::span<const Records> chains, const Quantity& quantity) {
  std::vector<double> values;
  for (const Records chain : chains) std::ranges::transform(chain, std::back_inserter(values), quantity);
  return values;
}

double tau_of(std::span<const Records> chains, const Quantity& quantity) {
  return integrated_autocorrelation_time(values_of(chains, quantity), lengths_of(chains));
}

Estimate mean(std::span<const Records> chains, const Quantity& quantity) {
  return Sampling(lengths_of(chains), tau_of(chains, quantity)).mean(values_of(chains, quantity));
}

bool has_time_apart(Records chain, const HmcSettings& settings) {
  return settings.gauge.anisotropy &&
         std::ranges::all_of(chain, [](const TrajectoryRecord& record) { return record.gauge.in_time.has_value(); });
}

/// Adds the means of the plaquettes and Re L, with bins that suit the slowest. Forked chains count as too short.
void add_gauge_means(std::span<const Records> chains, std::span<const ChainStretch> stretches,
                     const HmcSettings& settings, HmcSummary& summary) {
  const bool is_anisotropic =
      std::ranges::all_of(chains, [&](Records chain) { return has_time_apart(chain, settings); });
  std::vector<std::vector<LineModes>> modes;
  for (const Records chain : chains)
    std::ranges::transform(chain, std::back_inserter(modes.emplace_back()), &TrajectoryRecord::line_modes);
  double tau = std::max(tau_of(chains, plaquette), tau_of(chains, polyakov));
  if (is_anisotropic) tau = std::max({tau, tau_of(chains, plaquette_space), tau_of(chains, plaquette_time)});
  std::vector<SlowMode> slow;
  if (const std::optional<LoopBound> bound = loop_bound(modes)) {
    slow.push_back({values_of(chains, polyakov), bound->variance, bound->autocorrelation.tau_int.value});
    tau = std::max(tau, slow.back().tau);
  }
  const ForkDoubt forks = doubt_about_forks(stretches, tau);
  summary.warnings.add(forks.text);
  const Sampling sampling = Sampling(lengths_of(chains), tau, {}, std::move(slow)).short_by(forks.shortfall);
  summary.plaquette = sampling.mean(values_of(chains, plaquette));
  summary.polyakov = sampling.mean(values_of(chains, polyakov));
  if (!is_anisotropic) return;
  summary.plaquette_space = sampling.mean(values_of(chains, plaquette_space));
  summary.plaquette_time = sampling.mean(values_of(chains, plaquette_time));
}

Estimate mean(Records chain, const Quantity& quantity) { return mean(std::span(&chain, 1), quantity); }

void inspect_acceptance(Records chain, std::size_t number, const HmcSettings& settings, HmcSummary& summary) {
  constexpr double kFar = 0.15;

  const double rate = mean(chain, accepted).value;
  const double aim = settings.target_acceptance;
  const double chance = 3 * std::sqrt(aim * (1 - aim) / static_cast<double>(chain.size()));
  const bool is_tuned = !settings.steps;
  // Light quarks keep more steps than the aim needs, against spikes.
  const bool can_save_steps = chain.back().steps > 1 && chain.back().tuned_shift == 0;
  if (rate < 0.5 && (!is_tuned || aim > 0.5 + kFar)) {
    summary.warnings.add({Code::low_acceptance, number, 100 * rate});
  } else if (is_tuned && std::abs(rate - aim) > std::max(kFar, chance) && (rate < aim || can_save_steps)) {
    summary.warnings.add(
        {Code::missed_acceptance, number, 100 * rate, 100 * aim, rate < aim ? "more" : "fewer", chain.back().steps});
  }
}

void inspect_chain(Records chain, std::size_t number, const HmcSettings& settings, Diagnostics& warnings) {
  const QuarkAction& quark = settings.quark;
  const auto is_drifting = [&](const Quantity& quantity) { return drifts(values_of(std::span(&chain, 1), quantity)); };
  const bool has_drift = is_drifting(plaquette) || (has_time_apart(chain, settings) && is_drifting(plaquette_time));
  warnings.add(remark_if(has_drift, Code::plaquette_drift, number));
  const Estimate loop = mean(chain, [&](const TrajectoryRecord& record) {
    return in_favoured_sector(record.gauge.polyakov, quark.imaginary_mu).real();
  });
  if (quark.kappa != 0 && loop.error && loop.value < -kSignificant * *loop.error)
    warnings.add({Code::negative_loop, number, loop.value});
}

}  // namespace

HmcSummary summarize(std::span<const ChainState> chains, const HmcSettings& settings) {
  HmcSummary summary;
  std::vector<Records> production;
  std::vector<ChainStretch> stretches;
  for (std::size_t number = 0; number < chains.size(); ++number) {
    const auto& [id, history, origin] = chains[number];
    if (std::ssize(history) <= settings.thermalize) continue;
    const Records chain = Records(history).subspan(settings.thermalize);
    production.push_back(chain);
    stretches.push_back({id, origin, settings.thermalize + 1, std::ssize(history)});
    if (!settings.heat_bath) inspect_acceptance(chain, number, settings, summary);
    inspect_chain(chain, number, settings, summary.warnings);
    summary.trajectories += static_cast<int>(chain.size());
    for (const TrajectoryRecord& record : chain.last(std::min<std::size_t>(chain.size(), kStepPeriod))) {
      if (record.steps >= summary.last.steps) summary.last = record;
      if (summary.fewest_steps == 0 || record.steps < summary.fewest_steps) summary.fewest_steps = record.steps;
    }
    summary.steps = summary.last.steps;
    for (const TrajectoryRecord& record : chain) {
      if (record.delta_h > kSpikeInSummary) ++summary.spikes;
      summary.largest_delta_h = std::max(summary.largest_delta_h, record.delta_h);
      if (record.reversibility_violation < 0) continue;
      summary.reversibility_violation =
          std::max(summary.reversibility_violation.value_or(0), record.reversibility_violation);
    }
  }
  if (production.empty()) return summary;
  if (!settings.steps && !settings.heat_bath && settings.thermalize < kFewestToTune)
    summary.warnings.add({Code::short_thermalization, settings.thermalize});

  summary.acceptance = mean(production, accepted).value;
  summary.seconds_per_trajectory = mean(production, &TrajectoryRecord::seconds).value;
  summary.solver_iterations_per_trajectory = mean(production, &TrajectoryRecord::solver_iterations).value;
  add_gauge_means(production, stretches, settings, summary);
  summary.exp_minus_delta_h =
      mean(production, [](const TrajectoryRecord& record) { return std::exp(-record.delta_h); });
  summary.balance = mean(production, balance);
  if (summary.balance.shortfall == 0 && summary.balance.is_resolved(kSignificant))
    summary.warnings.add({Code::unbalanced_dh, estimate_text(summary.balance)});
  if (settings.quark.kappa > 0) summary.warnings.add(kActionLimit.doubt(settings.action_solver.tolerance));
  for (const std::string& aside : summary.warnings.of_severity(Severity::note)) summary.asides.insert(aside);
  return summary;
}

}  // namespace fugacity
