// The table of parameters, and their values as text.
#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <sstream>

#include "host/io/text/number_text.hpp"
#include "host/io/text/text_file.hpp"
#include "host/settings/settings.hpp"
#include "host/support/limits.hpp"

namespace fugacity {
namespace {

template <class Number>
requires std::is_arithmetic_v<Number>
void parse(const std::string& text, Number& value) {
  if constexpr (std::is_floating_point_v<Number>) {
    // A coupling copied from a table may still have its error.
    if (const auto estimate = parse_estimate(text)) {
      value = estimate->value;
      return;
    }
  }
  const char* const end = text.data() + text.size();
  const auto [last, error] = std::from_chars(text.data(), end, value);
  if (error == std::errc::result_out_of_range) throw InputError(fmt::format("'{}' is out of range", text));
  if (error != std::errc{} || last != end || !std::isfinite(static_cast<double>(value))) {
    const char* const kind = std::is_floating_point_v<Number> ? "finite"
                             : std::is_signed_v<Number>       ? "whole"
                                                              : "natural";
    throw InputError(fmt::format("'{}' is not a {} number", text, kind));
  }
}
void parse(const std::string& text, bool& value) {
  value = text == "true" || text == "yes" || text == "1";
  if (!value && text != "false" && text != "no" && text != "0") {
    throw InputError(fmt::format("'{}' is neither true nor false", text));
  }
}
void parse(const std::string& text, std::string& value) { value = text; }
void parse(const std::string& text, Extents& value) { value = Extents::parse(text); }
void parse(const std::string& text, std::vector<double>& values) {
  values.clear();
  std::istringstream list(text);
  for (std::string item; std::getline(list, item, ',');) parse(item, values.emplace_back());
  require_at_most(values.size(), kMostHasenbuschShifts, "mass shifts");
}
template <class T>
void parse(const std::string& text, std::optional<T>& value) {
  parse(text, value.emplace());
}

std::string as_toml(bool value) { return value ? "true" : "false"; }
std::string as_toml(int value) { return fmt::format("{}", value); }
std::string as_toml(double value) { return fmt::format("{}", value); }
std::string as_toml(const std::vector<double>& values) { return fmt::format("[{}]", fmt::join(values, ", ")); }
std::string as_toml(const std::string& value) {
  std::string quoted;
  for (const char c : value) {
    const bool special = c == '"' || c == '\\' || std::iscntrl(static_cast<unsigned char>(c)) != 0;
    quoted += special ? fmt::format("\\u{:04x}", static_cast<int>(c)) : std::string(1, c);
  }
  return '"' + quoted + '"';
}
std::string as_toml(const Extents& value) { return as_toml(value.to_string()); }
/// TOML's integers end at 2^63.
std::string as_toml(std::uint64_t value) {
  return value >> 63 == 0 ? std::to_string(value) : as_toml(std::to_string(value));
}
template <class T>
std::optional<std::string> as_toml(const std::optional<T>& value) {
  return value ? std::optional(as_toml(*value)) : std::nullopt;
}

template <class T>
T& locate(Settings& settings, T Settings::*member) {
  return settings.*member;
}
template <class T>
T& locate(Settings& settings, T TraceRequest::*member) {
  return settings.traces.*member;
}
template <class T>
T& locate(Settings& settings, T CorrelatorRequest::*member) {
  return settings.correlators.*member;
}

template <class Member>
Parameter declare(const char* name, Member member, std::optional<Scope> scope, bool fixed, const char* help) {
  return {name,
          scope,
          fixed,
          help,
          [name, member](Settings& settings, const std::string& text) {
            if (settings.is_automatic(name) || name == std::string_view("save-every")) settings.pinned.insert(name);
            parse(text, locate(settings, member));
          },
          [name, member](Settings settings) -> std::optional<std::string> {
            if (settings.is_automatic(name)) return std::nullopt;
            return as_toml(locate(settings, member));
          },
          std::is_same_v<Member, bool CorrelatorRequest::*>};
}

}  // namespace

const std::vector<Parameter>& parameters() {
  constexpr std::optional<Scope> kBoth;
  constexpr bool kFixed = true;
  constexpr bool kFree = false;
  using S = Settings;
  using T = TraceRequest;
  using C = CorrelatorRequest;
  static const std::vector<Parameter> table{
      declare("name", &S::name, Scope::run, kFree, "The ensemble's directory (default: from lattice and couplings)"),
      declare("lattice", &S::lattice, kBoth, kFixed, "Extents XxYxZxT, each even and at least 4"),
      declare("beta", &S::beta, kBoth, kFixed, "Gauge coupling 6/g^2"),
      declare("kappa", &S::kappa, kBoth, kFixed, "Hopping parameter K; 0 generates quenched fields"),
      declare("csw", &S::csw, kBoth, kFixed, "Clover coefficient (default: (1 - 0.8412/beta)^(-3/4))"),
      declare("gauge-action", &S::gauge_action, Scope::generate, kFixed, "iwasaki, wilson, symanzik or dbw2"),
      declare("seed", &S::seed, kBoth, kFixed, "Seed of all random numbers"),
      declare("start", &S::start, Scope::generate, kFixed, "hot, cold, or a gauge file"),
      declare("thermalize", &S::thermalize, Scope::generate, kFixed,
              "Trajectories to discard; the steps are tuned on them"),
      declare("trajectories", &S::trajectories, Scope::generate, kFree, "Trajectories per chain after thermalisation"),
      declare("target-error", &S::target_error, Scope::run, kFree,
              "Go on in stages until these errors are reached, such as c2=0.005,c4=0.02"),
      declare("save-every", &S::save_every, Scope::generate, kFixed,
              "Trajectories between saved fields; a long `run` may choose fewer"),
      declare("chains", &S::chains, Scope::generate, kFree, "Independent Markov chains"),
      declare("length", &S::length, Scope::generate, kFixed, "Length of a trajectory"),
      declare("line-speed", &S::line_speed, Scope::generate, kFixed,
              "Of Polyakov lines in a trajectory; 0 for ordinary momenta (default: 0, but 2 in a long `run`)"),
      declare("steps", &S::steps, Scope::generate, kFixed, "Outer integration steps per trajectory (default: tuned)"),
      declare("acceptance", &S::acceptance, Scope::generate, kFixed, "The acceptance rate that tuning aims at"),
      declare("integrator", &S::integrator, Scope::generate, kFixed, "Outer scheme: leapfrog, omf2 or omf4"),
      declare("gauge-integrator", &S::gauge_integrator, Scope::generate, kFixed,
              "Scheme of the gauge force's time scale"),
      declare("gauge-steps", &S::gauge_steps, Scope::generate, kFixed,
              "Gauge steps per drift of the quark time scale (default: tuned)"),
      declare("hasenbusch", &S::hasenbusch, Scope::generate, kFixed,
              "Mass shifts that split the quark action, such as 0.1,0.5 (default: tuned)"),
      declare("force-tol", &S::force_tol, Scope::generate, kFixed,
              "Relative residual of the solves for the force (default: from the step size)"),
      declare("action-tol", &S::action_tol, Scope::generate, kFixed,
              "Relative residual of the solves for the action (default: from the volume)"),
      declare("check-reversibility", &S::check_reversibility, Scope::generate, kFree,
              "Reverse every Nth trajectory as a check"),
      declare("order", &T::order, Scope::measure, kFixed,
              "Highest n of the traces D_n, 1 to 8; 0 for correlators alone"),
      declare("dilution", &T::dilution, Scope::measure, kFixed,
              "auto, paper, time, probeN (N a power of two) or exact"),
      declare("dilution-rest", &T::dilution_rest, Scope::measure, kFixed,
              "Scheme of the second tier, for terms with several solves"),
      declare("noise", &T::noise, Scope::measure, kFree, "Noise replicas; raise it later to add more"),
      declare("noise-rest", &T::noise_rest, Scope::measure, kFree, "Replicas of the second tier"),
      declare("tol", &T::tolerance, Scope::measure, kFixed,
              "Residual of every solve for traces (default: 1e-6 after bias correction; exact: 1e-12)"),
      declare("correlators", &C::lines, Scope::measure, kFree, "Measure Polyakov-line correlators in Coulomb gauge"),
      declare("gauge-tol", &C::gauge_tolerance, Scope::measure, kFree,
              "Squared divergence that every time slice must reach"),
      declare("max-sweeps", &C::max_sweeps, Scope::measure, kFree, "Sweeps after which gauge fixing fails"),
      declare("mesons", &C::mesons, Scope::measure, kFree, "Measure meson correlators along t or z"),
      declare("meson-sources", &C::meson_sources, Scope::measure, kFree, "Point sources per configuration"),
      declare("solver", &S::solver, kBoth, kFree, "bicgstab, which falls back on CG, or cg"),
      declare("max-iterations", &S::max_iterations, kBoth, kFree, "Iterations after which a solve fails"),
  };
  return table;
}

std::vector<std::string> parameter_names() {
  std::vector<std::string> names;
  for (const Parameter& parameter : parameters()) names.push_back(parameter.name);
  return names;
}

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
    parameter.set(settings, value);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", name, error.what()));
  }
}

Settings with_assignments(Settings settings, const Assignments& assignments) {
  for (const auto& [name, value] : assignments) assign(settings, name, value);
  return settings;
}

}  // namespace fugacity
