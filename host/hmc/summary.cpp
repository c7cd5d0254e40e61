#include "host/hmc/summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "host/statistics/autocorrelation.hpp"
#include "host/statistics/drift.hpp"
#include "host/statistics/jackknife.hpp"

namespace fugacity {
namespace {

using Records = std::span<const TrajectoryRecord>;
using Quantity = std::function<double(const TrajectoryRecord&)>;

/// Warnings need this many standard deviations, since errors from few bins are rough.
constexpr double kSignificant = 5;

Estimate mean(std::span<const Records> chains, const Quantity& quantity) {
  std::vector<double> values;
  std::vector<int> lengths;
  for (const Records chain : chains) {
    for (const TrajectoryRecord& record : chain) values.push_back(quantity(record));
    lengths.push_back(static_cast<int>(chain.size()));
  }
  const double tau = integrated_autocorrelation_time(values, lengths);
  return binned_mean(values, cut_into_bins(lengths, automatic_bin_size(tau, static_cast<int>(values.size()))));
}

Estimate mean(Records chain, const Quantity& quantity) { return mean(std::span(&chain, 1), quantity); }

double plaquette(const TrajectoryRecord& record) { return record.gauge.plaquette; }
double polyakov(const TrajectoryRecord& record) { return record.gauge.polyakov.real(); }
double accepted(const TrajectoryRecord& record) { return record.accepted ? 1 : 0; }

void inspect_chain(Records chain, std::size_t number, bool with_quarks, std::vector<std::string>& warnings) {
  if (const double rate = mean(chain, accepted).value; rate < 0.5) {
    warnings.push_back(
        fmt::format("chain {} accepted only {:.0f} % of its trajectories: thermalise for longer, so that "
                    "the steps are tuned, or raise --steps",
                    number, 100 * rate));
  }
  std::vector<double> plaquettes(chain.size());
  std::transform(chain.begin(), chain.end(), plaquettes.begin(), plaquette);
  if (drifts(plaquettes)) {
    warnings.push_back(
        fmt::format("chain {} was not in equilibrium: its plaquette drifts; raise --thermalize", number));
  }
  const Estimate loop = mean(chain, polyakov);
  if (with_quarks && loop.error && loop.value < -kSignificant * *loop.error) {
    warnings.push_back(
        fmt::format("chain {} is not in the physical centre sector: its Polyakov loop is {:.3f}; "
                    "raise --thermalize",
                    number, loop.value));
  }
}

}  // namespace

HmcSummary summarize(std::span<const ChainState> chains, const HmcSettings& settings) {
  HmcSummary summary;
  std::vector<Records> production;
  for (std::size_t number = 0; number < chains.size(); ++number) {
    if (std::ssize(chains[number].history) <= settings.thermalize) continue;
    const Records chain = Records(chains[number].history).subspan(settings.thermalize);
    production.push_back(chain);
    inspect_chain(chain, number, settings.quark.kappa != 0, summary.warnings);
    summary.trajectories += static_cast<int>(chain.size());
    summary.steps = std::max(summary.steps, chain.back().steps);
    for (const TrajectoryRecord& record : chain) {
      if (record.reversibility_violation < 0) continue;
      summary.reversibility_violation =
          std::max(summary.reversibility_violation.value_or(0), record.reversibility_violation);
    }
  }
  if (production.empty()) return summary;

  summary.acceptance = mean(production, accepted).value;
  summary.seconds_per_trajectory = mean(production, &TrajectoryRecord::seconds).value;
  summary.solver_iterations_per_trajectory = mean(production, &TrajectoryRecord::solver_iterations).value;
  summary.plaquette = mean(production, plaquette);
  summary.polyakov = mean(production, polyakov);
  summary.exp_minus_delta_h =
      mean(production, [](const TrajectoryRecord& record) { return std::exp(-record.delta_h); });
  return summary;
}

}  // namespace fugacity
