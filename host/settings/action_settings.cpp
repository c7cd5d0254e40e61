// Checks the settings of the action, and turns them into couplings.
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "cuda/api/setting_names.hpp"
#include "host/settings/declaration.hpp"
#include "host/settings/settings.hpp"
#include "host/support/usual_kappa.hpp"

namespace fugacity {
namespace {

void require_partner(bool is_given, std::string_view name, bool has_partner, std::string_view partner) {
  if (is_given && !has_partner) throw InputError(fmt::format("{} needs {}", setting_name(name), setting_name(partner)));
}

Stout checked_stout(const Settings& settings) {
  const auto& steps = settings.quark_stout_steps;
  const auto& rho = settings.quark_stout_rho;
  const auto& directions = settings.quark_stout_directions;
  require_partner(rho.has_value(), "quark-stout-rho", steps.has_value(), "quark-stout-steps");
  require_partner(directions.has_value(), "quark-stout-directions", steps.has_value(), "quark-stout-steps");
  require_partner(steps > 0, "quark-stout-steps", rho.has_value(), "quark-stout-rho");
  const Stout stout{steps.value_or(0), rho.value_or(0), directions && *directions == StoutDirections::space};
  require_setting(stout.steps >= 0 && stout.steps <= kMostQuarkStoutSteps, "quark-stout-steps", stout.steps,
                  fmt::format("from 0 to {}", kMostQuarkStoutSteps));
  require_setting(stout.rho >= 0 && stout.rho <= kLargestStoutRho, "quark-stout-rho", stout.rho,
                  fmt::format("from 0 to {}", kLargestStoutRho));
  if (directions) {
    require_setting(directions->known().has_value(), "quark-stout-directions", *directions,
                    choices_of<StoutDirections>());
  }
  return stout.steps == 0 || stout.rho == 0 || settings.kappa == 0.0 ? Stout{} : stout;
}

/// c_R or c_T, for which `csw` may stand.
std::optional<double> clover_part(const Settings& settings, const std::optional<double>& part, std::string_view name) {
  if (!part) return settings.csw;
  require_partner(true, name, settings.anisotropy.has_value(), "anisotropy");
  require_setting(*part >= 0, name, *part, "0 or more");
  if (settings.csw && !same_coupling(*settings.csw, *part)) {
    throw InputError(fmt::format("{} {} contradicts {} {}, which stands for both {} and {}", setting_name(name), *part,
                                 setting_name("csw"), *settings.csw, setting_name("csw-space"),
                                 setting_name("csw-time")));
  }
  return part;
}

/// c_SW, or c_R with an anisotropy.
double checked_csw(const Settings& settings, const FurtherCouplings& further) {
  if (settings.csw) require_setting(*settings.csw >= 0, "csw", *settings.csw, "0 or more");
  const std::optional<double> given = clover_part(settings, settings.csw_space, "csw-space");
  if (further.anisotropy && settings.kappa == 0.0) return 0;
  if (further.anisotropy && !(given && (settings.csw_time || settings.csw))) {
    throw InputError(fmt::format("quarks with {} need {} and {}, or {} for both", setting_name("anisotropy"),
                                 setting_name("csw-space"), setting_name("csw-time"), setting_name("csw")));
  }
  if (given) return *given;
  if (settings.kappa == 0.0) return 0;
  if (further.stout.steps > 0)
    throw InputError(fmt::format("{} is required: its default does not hold for stout links", setting_name("csw")));
  if (!settings.beta) {
    throw InputError(
        fmt::format("{} or {} is required, to fix the clover coefficient", setting_name("beta"), setting_name("csw")));
  }
  if (settings.stated_c1().value_or(GaugeAction{}.c1) != GaugeAction{}.c1 || further.tadpole != 1) {
    throw InputError(fmt::format("{} is required: its default holds for the Iwasaki action only{}", setting_name("csw"),
                                 further.tadpole != 1 ? ", without a tadpole factor" : ""));
  }
  require_setting(*settings.beta > kIwasakiOneLoop, "beta", *settings.beta,
                  "above 0.8412 for the default c_SW = (1 - 0.8412/beta)^(-3/4)");
  return mean_field_csw(*settings.beta);
}

std::string kappa_range(const QuarkAction& quark) {
  return fmt::format("a hopping parameter from 0 to {:.4g}", largest_kappa(quark));
}

std::string as_quark_mass(double mass, const QuarkAction& quark) {
  if (!(std::abs(mass) < std::min(2.0, 0.25 / quark.free_critical_kappa()))) return "";
  const double massless = 1 / quark.free_critical_kappa();
  return fmt::format(". If that is a bare quark mass, K = 1/(2m + {:.6g}) = {:.6f}", massless,
                     1 / (2 * mass + massless));
}

QuarkAction with_strange(QuarkAction quark, const Settings& settings) {
  quark.kappa_strange = settings.kappa_strange.value_or(0) + 0.0;
  quark.is_strange_quenched = settings.quenched_strange;
  require_setting(quark.kappa_strange >= 0 && quark.kappa_strange <= largest_kappa(quark), "kappa-strange",
                  quark.kappa_strange, kappa_range(quark));
  require_setting(quark.kappa_strange == 0 || quark.kappa > 0, "kappa-strange", quark.kappa_strange,
                  "0 without light quarks");
  require_partner(quark.is_strange_quenched, "quenched-strange", quark.kappa_strange != 0, "kappa-strange");
  return quark;
}

/// The K above which quarks of this action are probably beyond their critical point.
double lightest_usual_kappa(const QuarkAction& quark, bool has_clover_term) {
  if (!has_clover_term) return largest_kappa(quark);
  // How far K_c moves from its free value towards that at infinite coupling. On an isotropic lattice a clover term
  // keeps it below about 0.17, and stout links in all directions below about 0.15.
  const bool is_smooth = !quark.stout.is_spatial && quark.stout.steps * quark.stout.rho >= 0.1;
  return std::lerp(quark.free_critical_kappa(), largest_kappa(quark), is_smooth ? 0.2 : 0.36);
}

std::optional<Remark> doubt_about_hopping(double kappa, const QuarkAction& quark, bool has_clover_term) {
  constexpr double kRounding = 1e-12;
  const double heaviest = kSmallestUsualKappa * quark.free_critical_kappa() / QuarkAction{}.free_critical_kappa();
  if (kappa > 0 && kappa < heaviest) return Remark(Code::heavy_kappa, kappa, as_quark_mass(kappa, quark));
  if (kappa <= lightest_usual_kappa(quark, has_clover_term) + kRounding || kappa > largest_kappa(quark))
    return std::nullopt;
  return Remark(Code::supercritical_kappa, kappa, as_quark_mass(kappa, quark));
}

}  // namespace

std::optional<double> revised_anisotropy(std::optional<double> stored, const Settings& settings) {
  const std::optional<double>& stated = settings.renormalized_anisotropy;
  if (stored && stated && !same_coupling(*stored, *stated)) warn({Code::revised_anisotropy, *stored, *stated});
  return stated ? stated : stored;
}

std::optional<Remark> doubt_about_kappa(double kappa, std::optional<double> csw) {
  return doubt_about_hopping(kappa, {}, csw != 0.0);
}

std::optional<Remark> doubt_about_kappa(const Settings& settings) {
  return doubt_about_hopping(settings.kappa.value_or(0), settings.further_couplings().applied_to({}),
                             settings.csw != 0.0 && settings.csw_space != 0.0);
}

std::optional<Remark> doubt_about_strange(const Settings& settings) {
  Settings strange = settings;
  const double kappa = *(strange.kappa = settings.kappa_strange.value_or(0));
  if (settings.kappa > 0.0 && kappa > settings.kappa &&
      kappa <= largest_kappa(settings.further_couplings().applied_to({})))
    return Remark(Code::light_strange, kappa);
  const std::optional<Remark> doubt = doubt_about_kappa(strange);
  return doubt ? std::optional(doubt->at("for the strange quark")) : std::nullopt;
}

Diagnostics doubts_about_action(const Settings& settings) {
  Diagnostics doubts;
  doubts.add(doubt_about_kappa(settings).value_or(Remark()));
  doubts.add(doubt_about_strange(settings).value_or(Remark()));
  if (settings.c1 > 0.0)
    doubts.add({Code::questionable_setting, setting_name("c1"), *settings.c1, "Improved actions have a negative one"});
  constexpr double kLargestUsualRho = 0.2;
  if (const Stout stout = settings.further_couplings().stout; stout.rho > kLargestUsualRho) {
    doubts.add({Code::questionable_setting, setting_name("quark-stout-rho"), stout.rho,
                "It is the weight of each staple, and steps so large roughen the field; 0.1 to 0.15 is usual"});
  }
  return doubts;
}

std::optional<double> Settings::stated_c1() const {
  const double named = rectangle_coefficient(gauge_action);
  const bool is_named = pinned.contains("gauge-action") || gauge_action != GaugeActionKind::iwasaki;
  if (!c1) return is_named ? std::optional(named) : std::nullopt;
  require_setting(*c1 >= -10 && *c1 < 0.125, "c1", *c1, "from -10 to below 1/8, so that c0 = 1 - 8 c1 is positive");
  if (is_named && !same_coupling(*c1, named)) {
    throw InputError(fmt::format("{} {} contradicts {} {}, which means c1 = {}; give only one of them",
                                 setting_name("c1"), *c1, setting_name("gauge-action"), gauge_action, named));
  }
  const std::optional<GaugeActionKind> kind = gauge_action_with(*c1);
  return kind ? rectangle_coefficient(*kind) : *c1;
}

FurtherCouplings Settings::further_couplings() const {
  FurtherCouplings further{tadpole.value_or(1), checked_stout(*this), std::nullopt, renormalized_anisotropy};
  require_setting(further.tadpole >= 0.1 && further.tadpole <= 1, "tadpole", further.tadpole,
                  "a mean link from 0.1 to 1");
  require_partner(quark_speed.has_value(), "quark-speed", anisotropy.has_value(), "anisotropy");
  require_partner(renormalized_anisotropy.has_value(), "renormalized-anisotropy", anisotropy.has_value(), "anisotropy");
  check_anisotropy(anisotropy, "anisotropy");
  check_anisotropy(quark_speed, "quark-speed");
  check_anisotropy(renormalized_anisotropy, "renormalized-anisotropy");
  const double in_time = clover_part(*this, csw_time, "csw-time").value_or(0);
  if (anisotropy && kappa == 0.0) further.anisotropy = {*anisotropy};
  if (anisotropy && kappa != 0.0) further.anisotropy = {*anisotropy, quark_speed.value_or(1), in_time};
  return further;
}

QuarkAction Settings::quark_action() const {
  const FurtherCouplings further = further_couplings();
  QuarkAction quark = further.applied_to({.kappa = given(kappa, "kappa")});
  if (!(quark.kappa >= 0 && quark.kappa <= largest_kappa(quark))) {
    const bool is_as_with_anisotropy = !anisotropy && quark.kappa > kLargestKappa && quark.kappa < 0.3;
    throw InputError(
        fmt::format("{} must be {}, but is {}{}{}", setting_name("kappa"), kappa_range(quark), quark.kappa,
                    as_quark_mass(quark.kappa, quark),
                    is_as_with_anisotropy ? ". An anisotropic action needs " + setting_name("anisotropy") : ""));
  }
  if (beta) require_setting(*beta > 0, "beta", *beta, "positive");
  require_setting(imaginary_mu.size() <= 1, "imaginary-mu", fmt::format("{}", fmt::join(imaginary_mu, ",")),
                  "one value, except in `run`");
  // Adding 0 turns -0 into 0.
  quark.imaginary_mu = imaginary_mu.empty() ? 0 : imaginary_mu.front() + 0.0;
  require_setting(std::abs(quark.imaginary_mu) <= 2 * std::numbers::pi, "imaginary-mu", quark.imaginary_mu,
                  "theta of mu_q/T = i theta, in radians from -2 pi to 2 pi");
  require_setting(quark.imaginary_mu == 0 || quark.kappa > 0, "imaginary-mu", quark.imaginary_mu, "0 without quarks");
  quark.csw = checked_csw(*this, further);
  return with_strange(quark, *this);
}

Couplings Settings::couplings() const {
  return {.extents = given(lattice, "lattice"),
          .beta = beta,
          .quark = quark_action(),
          .c1 = stated_c1().value_or(GaugeAction{}.c1),
          .tadpole = tadpole.value_or(1),
          .renormalized_anisotropy = renormalized_anisotropy};
}

Settings Settings::with_explicit_action() const {
  const QuarkAction quark = quark_action();
  Settings full = *this;
  full.c1 = stated_c1();
  if (const auto kind = full.c1 ? gauge_action_with(*full.c1) : std::nullopt) {
    full.gauge_action = *kind;
    full.c1.reset();
  }
  if (tadpole == 1.0) full.tadpole.reset();
  const auto used_if = [](bool is_used, auto value) { return is_used ? std::optional(value) : std::nullopt; };
  const Stout& stout = quark.stout;
  full.quark_stout_steps = used_if(stout.steps > 0, stout.steps);
  full.quark_stout_rho = used_if(stout.steps > 0, stout.rho);
  full.quark_stout_directions = used_if(stout.steps > 0, Named(directions_of(stout)));
  const bool has_two_clover_terms = anisotropy && quark.kappa > 0;
  full.csw = used_if(!anisotropy, quark.csw);
  full.csw_space = used_if(has_two_clover_terms, quark.csw);
  full.csw_time = used_if(has_two_clover_terms, quark.electric_clover());
  full.quark_speed = used_if(has_two_clover_terms, quark_speed.value_or(1));
  return full;
}

}  // namespace fugacity
