#include "apps/hmc_output.hpp"

#include <fmt/format.h>

#include "host/campaign/generation.hpp"
#include "host/hmc/rational.hpp"
#include "host/hmc/step_tuning.hpp"
#include "host/hmc/summary.hpp"
#include "host/output/formats/record_output.hpp"

namespace fugacity::apps {
namespace {

/// The newest saved field of the first chain that has one.
Json last_configuration(const EnsembleDirectory& ensemble, std::span<const ChainState> chains) {
  for (int chain = 0; chain < std::ssize(chains); ++chain) {
    const int reached = static_cast<int>(chains[chain].history.size()) - ensemble.settings.thermalize;
    for (int trajectory = reached; trajectory >= 0; --trajectory) {
      if (const auto file = ensemble.stored_field(chain, trajectory); exists(file)) return file.string();
    }
  }
  return nullptr;
}

}  // namespace

Output hmc_output(const EnsembleDirectory& ensemble) {
  const Settings& settings = ensemble.settings;
  const HmcSettings hmc = settings.hmc();
  const std::vector<ChainState> chains = stored_chains(ensemble);
  const HmcSummary summary = summarize(chains, hmc);
  const std::int64_t planned = std::int64_t{settings.chains} * *settings.trajectories;
  std::int64_t thermalized = 0;
  for (const ChainState& chain : chains)
    thermalized += std::min<std::int64_t>(std::ssize(chain.history), hmc.thermalize);

  const HmcSettings frozen = recorded_settings(ensemble.continued_settings().hmc(), *settings.lattice, summary.last);

  Output output;
  const auto if_any = [&](const Json& value) { return summary.trajectories > 0 ? value : Json(); };
  output.json = {{"directory", ensemble.path.string()},
                 {"lattice", settings.lattice->to_string()},
                 {"beta", hmc.gauge.beta},
                 {"kappa", hmc.quark.kappa},
                 {"csw", hmc.quark.csw},
                 {"imaginary_mu", hmc.quark.imaginary_mu},
                 {"kappa_strange", hmc.quark.dynamical_strange()},
                 {"chains", settings.chains},
                 {"thermalization_trajectories", thermalized},
                 {"trajectories", summary.trajectories},
                 {"planned_trajectories", planned},
                 {"plaquette", if_any(estimate_json(summary.plaquette))},
                 {"polyakov", if_any(estimate_json(summary.polyakov))},
                 {"exp_minus_dH", if_any(estimate_json(summary.exp_minus_delta_h))},
                 {"dH_balance", if_any(estimate_json(summary.balance))},
                 {"acceptance", if_any(summary.acceptance)},
                 {"spikes", summary.spikes},
                 {"largest_dH", if_any(summary.largest_delta_h)},
                 {"steps", if_any(summary.steps)},
                 {"line_speed", frozen.line_speed},
                 {"gauge_steps", if_any(frozen.integrator.gauge_steps)},
                 {"hasenbusch", if_any(frozen.hasenbusch_shifts)},
                 {"time_scales", if_any(frozen.scales_of_terms())},
                 {"force_tol", if_any(frozen.integrator.force_solver.tolerance)},
                 {"action_tol", if_any(frozen.action_solver.tolerance)},
                 {"seconds_per_trajectory", if_any(summary.seconds_per_trajectory)},
                 {"solver_iterations_per_trajectory", if_any(summary.solver_iterations_per_trajectory)},
                 {"last_configuration", last_configuration(ensemble, chains)},
                 {"warnings", summary.warnings}};

  output.text =
      fmt::format("{}: {}, beta = {}, K = {}, c_SW = {:.6f}{}\n", ensemble.path.string(), settings.lattice->to_string(),
                  hmc.gauge.beta, hmc.quark.kappa, hmc.quark.csw, quark_phrase(hmc.quark));
  const auto line = [&](std::string_view name, const std::string& value) {
    output.text += fmt::format("  {:<16}{}\n", name, value);
  };
  line("thermalisation", fmt::format("{} of {}", thermalized, std::int64_t{settings.chains} * hmc.thermalize));
  line("trajectories", fmt::format("{} of {} in {} chain(s)", summary.trajectories, planned, settings.chains));
  if (summary.trajectories == 0) return output;
  line("acceptance", fmt::format("{:.0f} % with {} steps, {:.3g} s per trajectory", 100 * summary.acceptance,
                                 summary.steps, summary.seconds_per_trajectory));
  if (hmc.quark.kappa != 0) {
    line("integration", fmt::format("gauge_steps = {}, hasenbusch = [{}], force_tol = {:.2g}, action_tol = {:.2g}",
                                    frozen.integrator.gauge_steps, fmt::join(frozen.hasenbusch_shifts, ", "),
                                    frozen.integrator.force_solver.tolerance, frozen.action_solver.tolerance));
  }
  for (const ChainState& chain : chains) {
    const std::optional<RationalPlan> plan = rational_plan(frozen, *settings.lattice, chain.history);
    if (!plan || std::ssize(chain.history) <= hmc.thermalize) continue;
    SpectralRange met;
    for (const TrajectoryRecord& record : std::span(chain.history).subspan(hmc.thermalize))
      met = met.joined(record.spectrum);
    const auto& [in_action, in_force] = *plan;
    output.json["rational"].push_back({{"spectrum", {met.lowest, met.highest}},
                                       {"range", {in_action.range.lowest, in_action.range.highest}},
                                       {"degree", in_action.degree()},
                                       {"error", in_action.error},
                                       {"force_degree", in_force.degree()}});
    line("strange quark", fmt::format("|Q| from {:.3g} to {:.3g}; degree {} has the error {:.0e} from {:.3g} to {:.3g}",
                                      met.lowest, met.highest, in_action.degree(), in_action.error,
                                      in_action.range.lowest, in_action.range.highest));
  }
  if (summary.spikes > 0) line("spikes", fmt::format("{}, up to dH = {:.3g}", summary.spikes, summary.largest_delta_h));
  line("<exp(-dH)>", estimate_text(summary.exp_minus_delta_h));
  line("dH balance", estimate_text(summary.balance) + ", which should be 0");
  line("plaquette", estimate_text(summary.plaquette));
  line("Polyakov loop", estimate_text(summary.polyakov));
  if (summary.reversibility_violation) {
    output.json["reversibility_violation"] = *summary.reversibility_violation;
    line("reversibility", fmt::format("H returns to within {:.1e}", *summary.reversibility_violation));
  }
  for (const std::string& warning : summary.warnings) output.text += fmt::format("  warning: {}\n", warning);
  return output;
}

}  // namespace fugacity::apps
