// openQCD-FASTSUM has more tadpole factors than we do. With P and R = 1 - Re tr / 3 of plaquettes and rectangles,
//
//   S_g = β Σ_x [(c0 P_ss / u_s⁴ + c1 R_ss / u_s⁶) / ξ + ξ (c P_st / u_s² + c1 R_sst / u_s⁴ + c1 R_stt / (u_s u_t)²) /
//   u_t²],
//
// where c = c0. `use_tts 0` drops R_stt and takes c = c0 + 4 c1. With the quarks' own factors v_s and v_t,
//
//   M = 1 - (κ / v_t) [H_t + (ν / ξ) H_s + c_T Σ σ_st F_st / (v_s² v_t) + c_R Σ σ_ss' F_ss' / (ξ v_s³)].
//
// u_t, v_s and v_t only rescale the other couplings. Plain openQCD has `use_tts 1`, c_R = c_T = csw, and 1 for the
// rest.
#include "host/io/openqcd/run_action.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "host/io/openqcd/sea_quarks.hpp"
#include "host/io/text/text_file.hpp"
#include "host/model/gauge_actions.hpp"

namespace fugacity {
namespace {

constexpr const char* kLatticeSection = "Lattice parameters";
constexpr const char* kBoundarySection = "Boundary conditions";
constexpr const char* kAnisotropySection = "Anisotropy parameters";
constexpr const char* kSmearingSection = "Smearing parameters";

/// Variants of openQCD add couplings in sections and lines of their own, which must not go unnoticed.
void refuse_unknown_couplings(const OpenQcdParameters& input) {
  // The tags of each section that defines the action, with a blank at both ends of each.
  const std::map<std::string, std::string_view> known{
      {kLatticeSection, " beta c0 kappa csw isw smear "},
      {kBoundarySection, " type phi phi' cG cG' cF cF' theta "},
      {kAnisotropySection, " use_tts nu xi cR cT us_gauge ut_gauge us_fermion ut_fermion "},
      {kSmearingSection, " n_smear rho_t rho_s gauge fermion "}};
  constexpr std::array kPhysicsWords{"chemical", "potential", "densit", "isospin", "flavo",    "twist",
                                     "smear",    "stout",     "aniso",  "tadpole", "magnetic", "u(1)"};
  const std::string problem =
      "is unknown, and may change the action, as a chemical potential would. Delete it if the "
      "run ignored it";
  for (const std::string& title : input.titles()) {
    if (!known.contains(title)) {
      const auto is_in_title = [&](const char* word) { return lower_case(title).find(word) != std::string::npos; };
      if (std::ranges::any_of(kPhysicsWords, is_in_title))
        input.reject(fmt::format("the section [{}] {}", title, problem));
      continue;
    }
    for (const std::string& tag : input.section(title).tags()) {
      if (known.at(title).find(' ' + tag + ' ') == std::string_view::npos)
        input.section(title).reject(tag, "this line " + problem);
    }
  }
}

/// With periodic boundaries openQCD ignores cG and cF, and its quarks are antiperiodic in time.
void require_periodic_gluons(const OpenQcdParameters& input) {
  const std::string need = "only periodic boundaries (type 3) describe a temperature";
  if (!input.has(kBoundarySection)) {
    input.reject(
        "it has no [Boundary conditions], as for openQCD 1.0 and 1.2, whose boundaries are open or of the "
        "Schroedinger functional; " +
        need);
  }
  const OpenQcdSection& boundary = input.section(kBoundarySection);
  constexpr std::array kNames{"open", "Schroedinger functional (SF)", "open-SF"};
  const int type = boundary.integer("type");
  if (type == 3) return;
  boundary.reject("type", fmt::format("the run has {} boundaries in time; {}",
                                      type >= 0 && type < 3 ? kNames.at(type) : "unknown", need));
}

void refuse_other_quarks(const OpenQcdParameters& input) {
  const OpenQcdSection& boundary = input.section(kBoundarySection);
  for (std::size_t i = 0; boundary.has("theta") && i < boundary.count("theta"); ++i) {
    if (boundary.real("theta", i) != 0)
      boundary.reject("theta", "the quarks have twisted boundaries in space, and ours are periodic");
  }
  const OpenQcdSection& lattice = input.section(kLatticeSection);
  if (lattice.has("isw") && lattice.integer("isw") != 0 && lattice.real("csw") != 0)
    lattice.reject("isw", "the quarks have the exponential clover term, and this program has only the usual one");
}

Stout read_smearing(const OpenQcdParameters& input, bool has_quarks) {
  if (!input.has(kSmearingSection)) return {};
  const OpenQcdSection& smearing = input.section(kSmearingSection);
  const int steps = smearing.integer("n_smear");
  const double in_space = smearing.real("rho_s");
  const double in_time = smearing.real("rho_t");
  if (steps == 0 || (in_space == 0 && in_time == 0)) return {};
  if (smearing.integer("gauge") != 0)
    smearing.reject("gauge", "the gauge action has smeared links, and ours has thin ones");
  if (!has_quarks || smearing.integer("fermion") == 0) return {};
  if (in_time != 0 && in_time != in_space) {
    smearing.reject("rho_t", fmt::format("this program smears all directions alike or only space, so rho_t must be 0 "
                                         "or equal rho_s, which is {}",
                                         in_space));
  }
  if (steps < 0 || steps > kMostQuarkStoutSteps)
    smearing.reject("n_smear", fmt::format("this program takes 0 to {} steps", kMostQuarkStoutSteps));
  if (in_space < 0 || in_space > kLargestStoutRho)
    smearing.reject("rho_s", fmt::format("this program takes 0 to {}", kLargestStoutRho));
  return {steps, in_space, in_time == 0};
}

/// c0 = 1 - 8 c1. A c0 that has a name to seven digits, such as 1.6666667, stands for the exact one.
double read_c1(const OpenQcdSection& lattice) {
  const double c1 = (1 - lattice.real("c0")) / 8;
  if (c1 >= 0.125) lattice.reject("c0", "c0 must be positive");
  for (const double named : kRectangleCoefficients) {
    if (8 * std::abs(c1 - named) < 5e-7) return named;
  }
  return c1;
}

/// Rewrites an action that has the couplings of [Lattice parameters] so far.
void apply_anisotropy(const OpenQcdParameters& input, OpenQcdAction& action) {
  const OpenQcdSection& section = input.section(kAnisotropySection);
  bool has_only_ones = true;
  const auto factor = [&](const std::string& tag, bool is_optional = false) {
    const double value = is_optional && !section.has(tag) ? 1 : section.real(tag);
    if (value < 0 || (value == 0 && !tag.starts_with('c'))) section.reject(tag, "the value must be positive");
    has_only_ones = has_only_ones && value == 1;
    return value;
  };
  const double xi = factor("xi");
  const double nu = factor("nu");
  const double u_s = factor("us_gauge", true);
  const double u_t = factor("ut_gauge", true);
  const double v_s = factor("us_fermion", true);
  const double v_t = factor("ut_fermion", true);
  const double clover_space = action.csw * factor("cR") / (v_s * v_s * v_s);
  const double clover_time = action.csw * factor("cT") / (v_s * v_s * v_t);
  const bool has_quarks = action.kappa > 0;
  if (has_quarks && !has_only_ones && action.csw != 1)
    input.section(kLatticeSection).reject("csw", "openQCD-FASTSUM runs only with csw 1 beside [Anisotropy parameters]");
  if (u_s > 1) section.reject("us_gauge", "a mean link cannot exceed 1");

  action.kappa /= v_t;
  action.kappa_strange /= v_t;
  action.further.tadpole = u_s;
  const bool has_all_loops = section.integer("use_tts") != 0 || action.c1 == 0;
  if (has_all_loops && xi == 1 && u_s == u_t &&
      (!has_quarks || (nu == 1 && same_coupling(clover_space, clover_time)))) {
    action.csw = clover_space;
    return;
  }
  if (has_all_loops && action.c1 != 0) {
    section.reject("use_tts",
                   "the anisotropic action has rectangles that are two links long in time, and ours has "
                   "none, as with use_tts 0");
  }
  action.beta /= u_t;
  action.csw = clover_space / u_t;
  action.further.anisotropy = has_quarks ? QuarkAnisotropy{xi / u_t, nu / u_t, clover_time} : QuarkAnisotropy{xi / u_t};
}

}  // namespace

OpenQcdAction read_openqcd_action(const std::filesystem::path& input_file) {
  const OpenQcdParameters input(input_file);
  if (!input.has(kLatticeSection) || !input.section(kLatticeSection).has("beta")) {
    input.reject(
        "it has no beta in [Lattice parameters]; give the input file of the openQCD run that made the fields, "
        "not that of a measurement");
  }
  require_periodic_gluons(input);
  refuse_unknown_couplings(input);
  const OpenQcdSection& lattice = input.section(kLatticeSection);
  if (lattice.real("beta") <= 0) lattice.reject("beta", "beta must be positive");
  const OpenQcdSea sea = find_sea_quarks(input);
  const bool has_quarks = sea.kappa > 0;
  if (has_quarks) refuse_other_quarks(input);
  OpenQcdAction action{.beta = lattice.real("beta"),
                       .c1 = read_c1(lattice),
                       .kappa = sea.kappa,
                       .kappa_strange = sea.kappa_strange,
                       .csw = has_quarks ? lattice.real("csw") : 0,
                       .further = {.stout = read_smearing(input, has_quarks)},
                       .regulator = sea.regulator,
                       .has_rational_function = sea.has_rational_function};
  if (action.csw < 0) lattice.reject("csw", "csw must not be negative");
  if (input.has(kAnisotropySection)) apply_anisotropy(input, action);
  return action;
}

}  // namespace fugacity
