// The table of parameters.
#include <fmt/format.h>

#include <algorithm>

#include "host/io/text/text_file.hpp"
#include "host/model/observable.hpp"
#include "host/settings/declaration.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

Parameter as_coupling(Parameter parameter) {
  parameter.is_coupling = true;
  return parameter;
}

Parameter for_quarks(Parameter parameter) {
  parameter.why_idle = [](const Settings& settings) {
    return settings.kappa == 0.0 ? fmt::format("it concerns quarks, and {} is 0", setting_name("kappa")) : "";
  };
  return parameter;
}

Parameter for_stout(Parameter parameter) {
  parameter.why_idle = [without_quarks = for_quarks(parameter).why_idle](const Settings& settings) {
    return settings.quark_stout_steps == 0 ? setting_name("quark-stout-steps") + " is 0" : without_quarks(settings);
  };
  return parameter;
}

Parameter for_tuning(Parameter parameter) {
  parameter.why_idle = [](const Settings& settings) {
    return settings.steps ? fmt::format("{} leaves nothing to tune", setting_name("steps")) : "";
  };
  return parameter;
}

/// Appends the parameters of the integrator, which a heat bath leaves idle, and those of the heat bath.
void add_parameters_of_updates(std::vector<Parameter>& table) {
  for (Parameter& parameter : std::span(std::ranges::find(table, "length", &Parameter::name), table.end())) {
    parameter.why_idle = [otherwise = parameter.why_idle](const Settings& settings) {
      if (settings.heat_bath > 0) return fmt::format("it concerns HMC, which {} replaces", setting_name("heat-bath"));
      return otherwise ? otherwise(settings) : "";
    };
  }
  table.push_back(stored_only_if_used(
      declare("heat-bath", &Settings::heat_bath, Scope::generate, kFixed,
              "Heat-bath sweeps in place of each trajectory, for the quenched Wilson action (default: 0, for HMC)")));
  Parameter overrelaxation = declare("overrelaxation", &Settings::overrelaxation, Scope::generate, kFixed,
                                     "Overrelaxation sweeps after each of them (default: 4)");
  overrelaxation.get = [get = overrelaxation.get](const Settings& settings) {
    return settings.overrelaxation == Settings{}.overrelaxation && settings.heat_bath == 0 ? std::nullopt
                                                                                           : get(settings);
  };
  overrelaxation.why_idle = [](const Settings& settings) {
    return settings.heat_bath > 0 ? "" : setting_name("heat-bath") + " is 0";
  };
  table.push_back(overrelaxation);
}

/// Appends an observable's parameters. The first asks for the observable, and the others need that one.
void add_parameters_of(const Observable& observable, std::vector<Parameter>& table) {
  const std::size_t first = table.size();
  observable.declare_settings(table);
  for (Parameter& parameter : std::span(table).subspan(first + 1)) {
    if (parameter.why_idle) continue;
    parameter.why_idle = [&observable, owner = table[first].name](const Settings& settings) {
      return observable.is_wanted(settings) ? ""
                                            : fmt::format("it concerns only what {} measures", setting_name(owner));
    };
  }
}

/// An imaginary μ of 0 is not stored, so that earlier releases go on reading such directories.
Parameter imaginary_mu_parameter() {
  Parameter parameter =
      as_coupling(declare("imaginary-mu", &Settings::imaginary_mu, std::nullopt, kFixed,
                          "theta of mu_q/T = i theta; in `run` also a list, or auto for 0,0.3,0.55,0.8"));
  parameter.set = [](Settings& settings, const std::string& text) {
    parse_value(text == "auto" ? "0,0.3,0.55,0.8" : text, settings.imaginary_mu);
  };
  parameter.get = [](const Settings& settings) -> std::optional<std::string> {
    const std::vector<double>& values = settings.imaginary_mu;
    if (values.size() > 1) return as_toml(values);
    return values.empty() || values.front() == 0 ? std::nullopt : std::optional(as_toml(values.front()));
  };
  return parameter;
}

/// Beside a c1 the default name is not stored, since it would contradict that.
Parameter gauge_action_parameter() {
  Parameter parameter = as_coupling(
      declare("gauge-action", &Settings::gauge_action, Scope::generate, kFixed, "iwasaki, wilson, symanzik or dbw2"));
  parameter.get = [get = parameter.get](const Settings& settings) {
    return settings.c1 ? std::nullopt : get(settings);
  };
  return parameter;
}

/// No directory stores an option of the analysis, so it may change whenever a run is resumed.
Parameter analysis_parameter(const char* name) {
  return {.name = name,
          .scope = Scope::run,
          .fixed = kFree,
          .help = "",
          .set = [name](Settings& settings, const std::string& text) { settings.analysis[name] = text; },
          .get = [](const Settings& /*any*/) { return std::optional<std::string>(); },
          .copy = [](const Settings& from, Settings& to) { to.analysis = from.analysis; },
          .is_for_analysis = true};
}

std::vector<Parameter> all_parameters() {
  constexpr std::optional<Scope> kBoth;
  using S = Settings;
  std::vector<Parameter> table{
      declare("name", &S::name, Scope::run, kFree, "The ensemble's directory (default: from lattice and couplings)"),
      as_coupling(declare("lattice", &S::lattice, kBoth, kFixed, "Extents XxYxZxT, each even and at least 4")),
      as_coupling(declare("beta", &S::beta, kBoth, kFixed, "Gauge coupling 6/g^2")),
      as_coupling(declare("kappa", &S::kappa, kBoth, kFixed, "Hopping parameter K; 0 generates quenched fields")),
      as_coupling(
          for_quarks(declare("csw", &S::csw, kBoth, kFixed, "Clover coefficient (default: (1 - 0.8412/beta)^(-3/4))"))),
      gauge_action_parameter(),
      imaginary_mu_parameter(),
      stored_only_if_used(as_coupling(declare("kappa-strange", &S::kappa_strange, kBoth, kFixed,
                                              "K of a third flavour; on two-flavour fields it is quenched"))),
      stored_only_if_used(as_coupling(declare("quenched-strange", &S::quenched_strange, kBoth, kFixed,
                                              "The third flavour is only measured: the fields have two"))),
      as_coupling(declare("c1", &S::c1, kBoth, kFixed, "Any rectangle coefficient, in place of a gauge action's name")),
      as_coupling(declare("tadpole", &S::tadpole, kBoth, kFixed,
                          "Mean link u in the gauge action; of the spatial links with an anisotropy (default: 1)")),
      as_coupling(for_quarks(declare("quark-stout-steps", &S::quark_stout_steps, kBoth, kFixed,
                                     "Stout steps for the links of the quark matrix (default: 0)"))),
      as_coupling(
          for_stout(declare("quark-stout-rho", &S::quark_stout_rho, kBoth, kFixed, "Weight of each staple in them"))),
      as_coupling(for_stout(declare("quark-stout-directions", &S::quark_stout_directions, kBoth, kFixed,
                                    "all, or space for spatial links and staples only (default: all)"))),
      as_coupling(declare("anisotropy", &S::anisotropy, kBoth, kFixed,
                          "Bare anisotropy xi_0; even 1 selects the anisotropic action")),
      as_coupling(for_quarks(declare("quark-speed", &S::quark_speed, kBoth, kFixed,
                                     "Bare speed of light nu of the anisotropic quarks (default: 1)"))),
      as_coupling(for_quarks(
          declare("csw-space", &S::csw_space, kBoth, kFixed, "Their clover coefficient c_R in space (default: csw)"))),
      as_coupling(for_quarks(
          declare("csw-time", &S::csw_time, kBoth, kFixed, "Their clover coefficient c_T in time (default: csw)"))),
      as_coupling(declare("renormalized-anisotropy", &S::renormalized_anisotropy, kBoth, kFree,
                          "xi = a_s/a_t, for the analysis; it does not change the fields")),
      declare("seed", &S::seed, kBoth, kFixed, "Seed of all random numbers"),
      declare("start", &S::start, Scope::generate, kFixed, "hot, cold, or a gauge file"),
      declare("thermalize", &S::thermalize, Scope::generate, kFixed,
              "Trajectories to discard; the steps are tuned on them"),
      declare("trajectories", &S::trajectories, Scope::generate, kFree, "Trajectories per chain after thermalisation"),
      declare("target-error", &S::target_error, Scope::run, kFree,
              "Go on in stages until these errors are reached, such as c2=0.005,c4=0.02"),
      declare("save-every", &S::save_every, Scope::generate, kFixed,
              "Trajectories between saved fields; a long `run` may choose fewer"),
      stored_only_if_used(declare("delete-fields", &S::delete_fields, Scope::run, kFree,
                                  "Delete fields once they are measured; nothing can then be added to their results")),
      declare("chains", &S::chains, Scope::generate, kFree, "Independent Markov chains"),
      declare("length", &S::length, Scope::generate, kFixed, "Length of a trajectory"),
      declare("line-speed", &S::line_speed, Scope::generate, kFixed,
              "Of Polyakov lines in a trajectory; 0 for ordinary momenta (default: 0, but 2 in a long `run`)"),
      declare("steps", &S::steps, Scope::generate, kFixed, "Outer integration steps per trajectory (default: tuned)"),
      for_tuning(
          declare("acceptance", &S::acceptance, Scope::generate, kFixed, "The acceptance rate that tuning aims at")),
      declare("integrator", &S::integrator, Scope::generate, kFixed,
              "Outer scheme: leapfrog, omf2, omf4 or force-gradient"),
      declare("gauge-integrator", &S::gauge_integrator, Scope::generate, kFixed,
              "Scheme of the gauge force's time scale (default: tuned with the steps, or else omf2)"),
      declare("gauge-steps", &S::gauge_steps, Scope::generate, kFixed,
              "Gauge steps per drift of the quark time scale (default: tuned)"),
      for_quarks(declare("hasenbusch", &S::hasenbusch, Scope::generate, kFixed,
                         "Mass shifts that split the quark action, such as 0.1,0.5 (default: tuned)")),
      stored_only_if_used(
          declare("time-scales", &S::time_scales, Scope::generate, kFixed,
                  "That of each quark term, the strange one last, such as 0,1,1 (default: it joins the heaviest)")),
      stored_only_if_used(
          declare("strange-range", &S::strange_range, Scope::generate, kFree,
                  "The lowest and highest eigenvalue of |Q| for the rational function (default: tuned)")),
      declare("force-tol", &S::force_tol, Scope::generate, kFixed,
              "Relative residual of the solves for the force (default: from the step size)"),
      for_quarks(declare("action-tol", &S::action_tol, Scope::generate, kFixed,
                         "Relative residual of the solves for the action (default: from the volume)")),
      declare("check-reversibility", &S::check_reversibility, Scope::generate, kFree,
              "Reverse every Nth trajectory as a check"),
  };
  add_parameters_of_updates(table);
  for (const Observable* const observable : observables()) add_parameters_of(*observable, table);
  table.push_back(for_quarks(declare("solver", &S::solver, kBoth, kFree, "bicgstab, which falls back on CG, or cg")));
  table.push_back(
      for_quarks(declare("max-iterations", &S::max_iterations, kBoth, kFree, "Iterations after which a solve fails")));
  for (const char* const name : {"temperatures", "mev", "r0-fm", "sqrt-t0-fm", "w0-fm", "tpc-mev", "line-scale",
                                 "critical-beta", "start-pressure", "start-hadron-gas", "isentropes", "charge-ratio"})
    table.push_back(analysis_parameter(name));
  return table;
}

}  // namespace

const std::vector<Parameter>& parameters() {
  static const std::vector<Parameter> table = all_parameters();
  return table;
}

std::vector<std::string> parameter_names() { return transformed(parameters(), &Parameter::name); }

const Parameter& parameter_named(const std::string& name) {
  std::string flag = lower_case(name);
  std::replace(flag.begin(), flag.end(), '_', '-');
  for (const Parameter& parameter : parameters()) {
    if (parameter.name == flag) return parameter;
  }
  const std::string hint =
      flag == "k" || flag == "mass" ? "; did you mean 'kappa'?" : suggestion(flag, parameter_names());
  throw InputError(
      fmt::format("unknown setting '{}'{}", name, hint.empty() ? "; `fugacity run --help` lists them" : hint));
}

void assign(Settings& settings, const std::string& name, const std::string& value) {
  const Parameter& parameter = parameter_named(name);
  try {
    // An unset variable of a shell gives such a value. Scripts for version 0.2 use it to ask for no shifts.
    if (trimmed(value).empty() && parameter.name != "hasenbusch") throw InputError("the value is empty");
    parameter.set(settings, value);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", name, error.what()));
  }
}

Settings with_assignments(Settings settings, const Assignments& assignments) {
  for (const auto& [name, value] : assignments) assign(settings, name, value);
  return settings;
}

Diagnostics idle_parameters(std::span<const Settings> ensembles, const Assignments& flags) {
  Diagnostics warnings;
  for (const Parameter& parameter : parameters()) {
    if (!parameter.why_idle) continue;
    bool is_given = flags.contains(parameter.name);
    std::string reason;
    for (const Settings& settings : ensembles) {
      // Stored settings spell out what is off as 0 or [].
      const std::optional<std::string> value = parameter.get(settings);
      is_given = is_given || (value != parameter.get({}) && value != "0" && value != "[]");
      reason = parameter.why_idle(settings);
      if (reason.empty()) break;
    }
    if (is_given && !reason.empty()) warnings.add({Code::idle_option, setting_name(parameter.name), reason});
  }
  return warnings;
}

}  // namespace fugacity
