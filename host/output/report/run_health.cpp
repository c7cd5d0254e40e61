#include "host/output/report/run_health.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <functional>

#include "host/hmc/step_tuning.hpp"
#include "host/hmc/summary.hpp"

namespace fugacity {
namespace {

/// Adds each chain's history of `quantity` from the index `first` on. The axis counts from the end of thermalisation.
Figure with_trajectories(Figure figure, std::span<const ChainState> chains, int thermalize, int first,
                         const std::function<double(const TrajectoryRecord&)>& quantity) {
  for (std::size_t chain = 0; chain < chains.size(); ++chain) {
    Curve curve{"", Style::line, graded_colour(chain, chains.size())};
    for (int i = first; i < std::ssize(chains[chain].history); ++i) {
      curve.points.push_back({1.0 + i - thermalize, {quantity(chains[chain].history[i]), {}}});
    }
    figure.add(curve);
  }
  return figure;
}

/// A heat bath has neither steps nor a Metropolis test. Its row keeps the columns, since it may stand beside others.
void leave_out_integrator(ChainHealth& health) {
  for (const char* const key : {"steps", "acceptance", "gauge_steps", "spikes"})
    std::ranges::find(health.summary, key, &Cell::key)->content = kUndefined;
  for (const char* const key : {"exp_minus_dH", "dH_balance"})
    std::ranges::find(health.summary, key, &Cell::key)->content = Estimate{kUndefined, std::nullopt};
  std::erase_if(health.figures, [](const Figure& figure) { return figure.name == "delta-h"; });
}

}  // namespace

ChainHealth chain_health(const StoredChains& ensemble) {
  ChainHealth health{ensemble.name, {}, {}, {}};
  try {
    const HmcSettings settings = ensemble.settings.hmc();
    const std::vector<ChainState>& chains = ensemble.chains;
    const HmcSummary summary = summarize(chains, settings);
    health.warnings = summary.warnings;
    if (summary.trajectories == 0) return health;
    const HmcSettings frozen = recorded_settings(settings, ensemble.settings.lattice.value_or(Extents{}), summary.last);
    health.summary = {{"name", health.name},
                      {"beta", settings.gauge.beta},
                      {"kappa", settings.quark.kappa},
                      {"kappa_strange", settings.quark.dynamical_strange()},
                      {"imaginary_mu", settings.quark.imaginary_mu},
                      {"trajectories", summary.trajectories},
                      {"steps", summary.steps},
                      {"acceptance", summary.acceptance},
                      {"exp_minus_dH", summary.exp_minus_delta_h},
                      {"plaquette", summary.plaquette},
                      {"polyakov", summary.polyakov},
                      {"seconds_per_trajectory", summary.seconds_per_trajectory},
                      {"dH_balance", summary.balance},
                      {"gauge_steps", frozen.integrator.gauge_steps},
                      {"hasenbusch", fmt::format("{}", fmt::join(frozen.hasenbusch_shifts, " "))},
                      {"spikes", summary.spikes}};
    const int cut = settings.thermalize;
    health.figures = {
        with_trajectories(
            {"plaquette", "The plaquette of every trajectory. Thermalisation ends at 0.", "trajectory", "plaquette"},
            chains, cut, 0, [](const TrajectoryRecord& record) { return record.gauge.plaquette; }),
        with_trajectories({"delta-h", "The energy violation after thermalisation.", "trajectory", "ΔH"}, chains, cut,
                          cut, &TrajectoryRecord::delta_h)};
    if (settings.heat_bath) leave_out_integrator(health);
  } catch (const InputError& error) {
    health.warnings.add({Code::unreadable_chains, error.what()});
  }
  return health;
}

}  // namespace fugacity
