// Every setting of an ensemble. One table declares them for flags, run files and the copy stored with the results.
#pragma once

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "host/hmc/chain.hpp"
#include "host/model/correlator_plan.hpp"
#include "host/model/gauge_actions.hpp"
#include "host/model/pressure.hpp"
#include "host/model/window_options.hpp"
#include "host/noise/trace_plan.hpp"

namespace fugacity {

constexpr auto vocabulary(SolverMethod /*any*/) { return Vocabulary<2>{"solver", {"bicgstab", "cg"}}; }

enum class ChainStart { cold, hot };
constexpr auto vocabulary(ChainStart /*any*/) { return Vocabulary<2>{"start", {"cold", "hot"}}; }

/// A chain chooses these for itself, unless they are given. In version 0.1 they had the defaults in Settings.
inline constexpr std::array kAutomaticSettings{"gauge-steps", "hasenbusch", "force-tol", "action-tol",
                                               "gauge-integrator"};

struct Settings {
  std::optional<std::string> name;
  std::optional<Extents> lattice;
  std::optional<double> beta;
  std::optional<double> kappa;
  std::optional<double> csw;
  Named<GaugeActionKind> gauge_action = GaugeActionKind::iwasaki;
  std::uint64_t seed = 1;

  std::string start = "cold";  ///< The name of a ChainStart, or the path of a gauge file.
  int thermalize = 100;
  std::optional<int> trajectories;
  int save_every = 10;
  int chains = 1;
  double length = 1;
  std::optional<int> steps;
  double acceptance = 0.8;
  Named<Splitting> integrator = Splitting::omf2;
  Named<Splitting> gauge_integrator = Splitting::omf2;
  int gauge_steps = 1;
  std::vector<double> hasenbusch;
  double force_tol = 1e-6;
  double action_tol = 1e-10;
  int check_reversibility = 0;

  TraceRequest traces;
  CorrelatorRequest correlators;
  Named<SolverMethod> solver = SolverMethod::bicgstab;
  int max_iterations = SolverSettings{}.max_iterations;

  /// Of kAutomaticSettings, save-every and gauge-action, those that were asked for by name.
  std::set<std::string> pinned;
  std::optional<double> line_speed;
  std::optional<std::string> target_error;  ///< As parse_error_targets takes it.
  /// θ = Im μ_q / T. One value or none; a run file's list makes an ensemble for each.
  std::vector<double> imaginary_mu;

  /// K_s, or 0 for no strange quark. `measure` takes that of the fields by default.
  std::optional<double> kappa_strange;
  bool quenched_strange = false;
  std::vector<double> strange_range;
  std::vector<double> time_scales;
  LoopOptions wilson_loops;
  FlowOptions flow;
  CondensateOptions condensate;
  WindowOptions windows;
  bool delete_fields = false;  ///< Whether `run` deletes each field that it has measured.

  std::optional<double> c1;  ///< In place of `gauge_action`.
  std::optional<double> tadpole;
  std::optional<int> quark_stout_steps;
  std::optional<double> quark_stout_rho;
  std::optional<Named<StoutDirections>> quark_stout_directions;
  std::optional<double> anisotropy;  ///< The bare ξ_0, which selects the anisotropic action even if it is 1.
  std::optional<double> quark_speed;
  std::optional<double> csw_space;  ///< c_R, for which `csw` may stand.
  std::optional<double> csw_time;   ///< c_T, for which `csw` may stand.
  std::optional<double> renormalized_anisotropy;
  /// Whether the loops of the gauge action are enough to measure, so that no quarks and no observable are needed.
  bool accepts_gluons_alone = false;
  PressureOptions pressure;
  int heat_bath = 0;  ///< The heat-bath sweeps that stand in for a trajectory; 0 for HMC.
  int overrelaxation = 4;
  /// Options for the analysis that ends a `run`, as text by the names of their flags. They are never stored.
  std::map<std::string, std::string> analysis;

  /// True for one of kAutomaticSettings that is neither pinned nor changed from its value above.
  [[nodiscard]] bool is_automatic(const std::string& parameter) const;

  [[nodiscard]] bool starts_from_file() const { return !Named<ChainStart>(start).known(); }

  // The functions below throw InputError for a setting that is missing, out of range, or contradicted by another.

  /// The rectangle coefficient, if `c1` or `gauge_action` was given.
  [[nodiscard]] std::optional<double> stated_c1() const;
  [[nodiscard]] FurtherCouplings further_couplings() const;
  /// These settings with the one spelling of their action: defaults are written out, idle couplings are left out, and
  /// a c1 that has a name goes by it.
  [[nodiscard]] Settings with_explicit_action() const;
  [[nodiscard]] QuarkAction quark_action() const;
  [[nodiscard]] Couplings couplings() const;
  [[nodiscard]] std::optional<HeatBathPlan> heat_bath_plan() const;
  [[nodiscard]] HmcSettings hmc() const;
  [[nodiscard]] TracePlan trace_plan(const Extents& extents) const;
  /// The fields that `run` measures, in all chains.
  [[nodiscard]] std::int64_t planned_configurations() const;
};

/// The renormalised anisotropy of the settings, or else the stored one. Warns if the two differ.
std::optional<double> revised_anisotropy(std::optional<double> stored, const Settings& settings);

/// A question for the user if K is allowed but looks like a slip, for the action of these settings.
std::optional<Remark> doubt_about_kappa(const Settings& settings);
/// The same for an isotropic action with thin links.
std::optional<Remark> doubt_about_kappa(double kappa, std::optional<double> csw);
/// A question for the user if K_s is allowed but looks like a slip.
std::optional<Remark> doubt_about_strange(const Settings& settings);
/// The questions about K, K_s and every other coupling.
Diagnostics doubts_about_action(const Settings& settings);
/// A question for each tolerance that is too loose for the results to mean anything.
Diagnostics doubts_about_tolerances(const Settings& settings);

/// Which command a parameter belongs to. `run` takes them all.
enum class Scope { generate, measure, run };

struct Parameter {
  std::string name;            ///< The flag without its dashes. Run files may write _ for -.
  std::optional<Scope> scope;  ///< Empty if every command takes it.
  bool fixed;                  ///< It cannot change once a directory holds results.
  std::string help;
  std::function<void(Settings&, const std::string&)> set;   ///< Throws InputError for text of the wrong type.
  std::function<std::optional<std::string>(Settings)> get;  ///< The setting as a TOML value; empty if it has none.
  bool is_switch = false;                                   ///< As a flag it needs no value.
  bool is_coupling = false;                                 ///< It is part of Settings::couplings.
  std::function<void(Settings from, Settings& to)> copy{};
  /// Why the parameter has no effect beside the other settings, or nothing.
  std::function<std::string(const Settings&)> why_idle{};
  /// It is an option of the analysis, which declares its help and checks its text. It goes into Settings::analysis.
  bool is_for_analysis = false;

  [[nodiscard]] bool is_taken_by(Scope command) const { return command == Scope::run || !scope || scope == command; }
};

const std::vector<Parameter>& parameters();
std::vector<std::string> parameter_names();
/// The parameter of this name, in any letter case and with _ or -. Throws InputError, with the nearest name, if there
/// is none.
const Parameter& parameter_named(const std::string& name);

/// Parameter names and their values as text.
using Assignments = std::map<std::string, std::string>;

/// Sets a parameter from its text. Throws InputError for an unknown name or a bad value.
void assign(Settings& settings, const std::string& name, const std::string& value);
Settings with_assignments(Settings settings, const Assignments& assignments);

/// A warning for each parameter that is among the flags, or differs from its default, but has no effect in any
/// ensemble.
Diagnostics idle_parameters(std::span<const Settings> ensembles, const Assignments& flags);

}  // namespace fugacity
