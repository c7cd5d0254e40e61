// The state of an ensemble's chains as JSON and as text.
#include <fmt/ranges.h>

#include "host/campaign/provenance/job_provenance.hpp"
#include "host/output/jobs/job_output.hpp"
#include "host/output/provenance/provenance_output.hpp"

namespace fugacity {

namespace {

void add_line(JsonAndText& output, std::string_view name, const std::string& value) {
  output.text += fmt::format("  {:<16}{}\n", name, value);
}

/// The couplings of the gauge action beyond β, or nothing for the paper's action.
std::string gluon_text(const Settings& settings) {
  const Couplings couplings = settings.couplings();
  const GaugeAction gauge = couplings.gauge_action();
  if (gauge.c1 == GaugeAction{}.c1 && gauge.tadpole == 1 && !gauge.anisotropy) return "";
  std::string text = fmt::format("c1 = {:.10g}", gauge.c1);
  if (gauge.tadpole != 1) text += fmt::format(", tadpole = {}", gauge.tadpole);
  if (gauge.anisotropy) text += fmt::format(", xi_0 = {}", *gauge.anisotropy);
  if (const auto& renormalized = couplings.renormalized_anisotropy)
    text += fmt::format(", a_s/a_t = {}", *renormalized);
  return text;
}

void add_integration(const ChainStatus& chains, JsonAndText& output) {
  const HmcSummary& summary = chains.summary;
  const HmcSettings& tuned = chains.tuned;
  const std::string fewer = summary.fewest_steps < summary.steps ? fmt::format("{} to ", summary.fewest_steps) : "";
  add_line(output, "acceptance",
           fmt::format("{:.0f} % with {}{} steps, {:.3g} s per trajectory", 100 * summary.acceptance, fewer,
                       summary.steps, summary.seconds_per_trajectory));
  if (tuned.quark.kappa != 0) {
    add_line(output, "integration",
             fmt::format("gauge_integrator = {}, gauge_steps = {}, hasenbusch = [{}], time_scales = [{}], force_tol = "
                         "{:.2g}, action_tol = {:.2g}",
                         tuned.integrator.gauge.name, tuned.integrator.gauge_steps,
                         fmt::join(tuned.hasenbusch_shifts, ", "), fmt::join(tuned.scales_of_terms(), ", "),
                         tuned.integrator.force_solver.tolerance, tuned.action_solver.tolerance));
  }
  for (const auto& [met, plan] : chains.rational) {
    const auto& [in_action, in_force] = plan;
    output.json["rational"].push_back({{"spectrum", {met.lowest, met.highest}},
                                       {"range", {in_action.range.lowest, in_action.range.highest}},
                                       {"degree", in_action.degree()},
                                       {"error", in_action.error},
                                       {"force_degree", in_force.degree()}});
    add_line(
        output, "strange quark",
        fmt::format("|Q| from {:.3g} to {:.3g}; degree {} has the error {:.0e} from {:.3g} to {:.3g}", met.lowest,
                    met.highest, in_action.degree(), in_action.error, in_action.range.lowest, in_action.range.highest));
  }
  if (summary.spikes > 0)
    add_line(output, "spikes", fmt::format("{}, up to dH = {:.3g}", summary.spikes, summary.largest_delta_h));
  add_line(output, "<exp(-dH)>", estimate_text(summary.exp_minus_delta_h));
  add_line(output, "dH balance", estimate_text(summary.balance) + ", which should be 0");
}

void add_averages(const ChainStatus& chains, JsonAndText& output) {
  const HmcSummary& summary = chains.summary;
  if (const auto& heat_bath = chains.tuned.heat_bath) {
    add_line(output, "heat bath",
             fmt::format("{} sweep(s) with {} of overrelaxation each, {:.3g} s per trajectory", heat_bath->sweeps,
                         heat_bath->overrelaxations, summary.seconds_per_trajectory));
  } else {
    add_integration(chains, output);
  }
  add_line(output, "plaquette", estimate_text(summary.plaquette));
  if (summary.plaquette_space && summary.plaquette_time) {
    add_line(output, "  in space", estimate_text(*summary.plaquette_space));
    add_line(output, "  in time", estimate_text(*summary.plaquette_time));
  }
  add_line(output, "Polyakov loop", estimate_text(summary.polyakov));
  if (summary.reversibility_violation) {
    output.json["reversibility_violation"] = *summary.reversibility_violation;
    add_line(output, "reversibility", fmt::format("H returns to within {:.1e}", *summary.reversibility_violation));
  }
}

}  // namespace

JsonAndText output_of(const ChainStatus& chains) {
  const auto& [ensemble, summary, tuned, thermalized, planned, rational, last_field] = chains;
  const Settings& settings = ensemble.settings;
  JsonAndText output;
  const auto if_any = [&](const Json& value) { return chains.summary.trajectories > 0 ? value : Json(); };
  output.json = {{"directory", ensemble.path.string()},
                 {"lattice", settings.lattice->to_string()},
                 {"beta", tuned.gauge.beta},
                 {"kappa", tuned.quark.kappa},
                 {"csw", tuned.quark.csw},
                 {"imaginary_mu", tuned.quark.imaginary_mu},
                 {"kappa_strange", tuned.quark.dynamical_strange()},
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
                 {"fewest_steps", if_any(summary.fewest_steps)},
                 {"line_speed", tuned.line_speed},
                 {"gauge_integrator", if_any(std::string(tuned.integrator.gauge.name))},
                 {"gauge_steps", if_any(tuned.integrator.gauge_steps)},
                 {"hasenbusch", if_any(tuned.hasenbusch_shifts)},
                 {"time_scales", if_any(tuned.scales_of_terms())},
                 {"force_tol", if_any(tuned.integrator.force_solver.tolerance)},
                 {"action_tol", if_any(tuned.action_solver.tolerance)},
                 {"seconds_per_trajectory", if_any(summary.seconds_per_trajectory)},
                 {"solver_iterations_per_trajectory", if_any(summary.solver_iterations_per_trajectory)},
                 {"last_configuration", last_field ? Json(last_field->string()) : Json()}};
  if (tuned.heat_bath) {
    for (const char* const key :
         {"exp_minus_dH", "dH_balance", "acceptance", "largest_dH", "steps", "fewest_steps", "line_speed",
          "gauge_integrator", "gauge_steps", "hasenbusch", "time_scales", "force_tol", "action_tol"})
      output.json[key] = nullptr;
    output.json["heat_bath"] = tuned.heat_bath->sweeps;
    output.json["overrelaxation"] = tuned.heat_bath->overrelaxations;
  }
  output.json["c1"] = tuned.gauge.c1;
  output.json.update(record_json(used_couplings(settings.further_couplings(), tuned.quark.csw)));
  if (tuned.gauge.anisotropy) {
    output.json["plaquette_space"] = summary.plaquette_space ? estimate_json(*summary.plaquette_space) : Json();
    output.json["plaquette_time"] = summary.plaquette_time ? estimate_json(*summary.plaquette_time) : Json();
  }
  add_diagnostics(output.json, "warnings", summary.warnings);

  output.text =
      fmt::format("{}: {}, beta = {}, K = {}, c_SW = {:.6f}{}\n", ensemble.path.string(), settings.lattice->to_string(),
                  tuned.gauge.beta, tuned.quark.kappa, tuned.quark.csw, quark_phrase(tuned.quark));
  if (const std::string gluons = gluon_text(settings); !gluons.empty()) add_line(output, "gluons", gluons);
  add_line(output, "thermalisation",
           fmt::format("{} of {}", thermalized, std::int64_t{settings.chains} * tuned.thermalize));
  add_line(output, "trajectories",
           fmt::format("{} of {} in {} chain(s)", summary.trajectories, planned, settings.chains));
  if (summary.trajectories > 0) add_averages(chains, output);
  for (const std::string& warning : summary.warnings) output.text += fmt::format("  warning: {}\n", warning);
  return output;
}

JsonAndText output_of(const Generated& generated) {
  JsonAndText output = output_of(generated.chains);
  add_provenance(output.json, generation_provenance({&generated.chains.ensemble, 1}));
  note_completion(output, generated.is_finished);
  return output;
}

void note_completion(JsonAndText& output, bool is_finished) {
  output.json["finished"] = is_finished;
  if (!is_finished) output.text += "Stopped before the end. The same command resumes.\n";
}

}  // namespace fugacity
