#include "host/model/couplings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "cuda/api/setting_names.hpp"

namespace fugacity {

namespace {

struct ListedCoupling {
  Coupling coupling;
  const char* name;
  std::optional<double> value;
  std::optional<double> usual{};  ///< The value that the names of ensembles leave out.
  const char* setting = nullptr;  ///< The setting from which the coupling follows, if that has another name.
};

/// Without quarks c_SW has no meaning.
double meant_csw(const QuarkAction& quark) { return quark.kappa == 0 ? 0 : quark.csw; }

/// What an isotropic action is listed as. No anisotropic one has ξ_0 = 0.
constexpr QuarkAnisotropy kIsotropic{0, 1, 0};

std::string stout_phrase(const Stout& stout) {
  if (stout.steps == 0) return "";
  return fmt::format(", stout {} x {}{}", stout.steps, stout.rho, stout.is_spatial ? " in space" : "");
}

/// All couplings but the lattice, in the order that sorts ensembles.
auto listed(const Couplings& couplings) {
  const auto& [extents, beta, quark, c1, sea, tadpole, renormalized_anisotropy] = couplings;
  const auto& [kappa, csw, flavours, imaginary_mu, kappa_strange, is_strange_quenched, stout, anisotropy] = quark;
  const QuarkAction dynamical = sea.value_or(quark);
  const auto [steps, rho, is_spatial] = stout;
  const auto [bare, speed, csw_time] = anisotropy.value_or(kIsotropic);
  const QuarkAnisotropy of_sea = dynamical.anisotropy.value_or(kIsotropic);
  return std::to_array<ListedCoupling>(
      {{Coupling::beta, "beta", beta},
       {Coupling::kappa, "kappa", kappa},
       {Coupling::csw, "csw", meant_csw(quark)},
       {Coupling::c1, "c1", c1, GaugeAction{}.c1, "gauge-action"},
       {Coupling::flavours, "flavours", flavours, kLightFlavours},
       {Coupling::imaginary_mu, "imaginary_mu", imaginary_mu, 0},
       {Coupling::sea_kappa, "sea_kappa", dynamical.kappa},
       {Coupling::sea_csw, "sea_csw", meant_csw(dynamical)},
       {Coupling::sea_imaginary_mu, "sea_imaginary_mu", dynamical.imaginary_mu},
       {Coupling::kappa_strange, "kappa_strange", kappa_strange},
       {Coupling::quenched_strange, "quenched_strange", is_strange_quenched ? 1 : 0},
       {Coupling::sea_kappa_strange, "sea_kappa_strange", dynamical.dynamical_strange()},
       {Coupling::anisotropy, "anisotropy", bare, 0},
       {Coupling::quark_speed, "quark_speed", speed, 1},
       {Coupling::csw_time, "csw_time", csw_time, 0},
       {Coupling::tadpole, "tadpole", tadpole, 1},
       {Coupling::stout, "quark_stout_steps", steps},
       {Coupling::stout, "quark_stout_rho", rho},
       {Coupling::stout, "quark_stout_dimensions", is_spatial ? 3 : 4},
       {Coupling::sea_anisotropy, "sea_anisotropy", of_sea.bare},
       {Coupling::sea_quark_speed, "sea_quark_speed", of_sea.speed},
       {Coupling::sea_csw_time, "sea_csw_time", of_sea.csw_time},
       {Coupling::sea_stout, "sea_quark_stout_steps", dynamical.stout.steps},
       {Coupling::sea_stout, "sea_quark_stout_rho", dynamical.stout.rho},
       {Coupling::sea_stout, "sea_quark_stout_dimensions", dynamical.stout.is_spatial ? 3 : 4},
       {Coupling::renormalized_anisotropy, "renormalized_anisotropy", renormalized_anisotropy}});
}

std::string value_text(std::optional<double> value) { return value ? fmt::format("{}", *value) : "unknown"; }

}  // namespace

GaugeAction Couplings::gauge_action() const {
  const std::optional<QuarkAnisotropy> anisotropy = sea.value_or(quark).anisotropy;
  return {beta.value_or(0), c1, tadpole, anisotropy ? std::optional(anisotropy->bare) : std::nullopt};
}

std::string Couplings::to_string() const {
  return fmt::format("{}, beta {}, kappa {}, csw {:.10g}{}{}", extents.to_string(), value_text(beta), quark.kappa,
                     quark.csw, action_suffix(), strange_suffix());
}

std::string Couplings::action_suffix() const {
  std::string suffix;
  for (const auto& [coupling, name, value, usual, setting] : listed(*this)) {
    if (usual && value && !same_coupling(*value, *usual)) suffix += fmt::format(", {} {:.10g}", name, *value);
  }
  suffix += stout_phrase(quark.stout);
  return quark.dynamical_strange() > 0 ? suffix + ", 2+1 flavours" : suffix;
}

std::string Couplings::strange_suffix() const {
  if (quark.kappa_strange == 0) return "";
  return fmt::format(", {}kappa_strange {}", quark.is_strange_quenched ? "quenched " : "", quark.kappa_strange);
}

Couplings Couplings::dynamical() const {
  Couplings own = *this;
  own.quark.kappa_strange = quark.dynamical_strange();
  own.quark.is_strange_quenched = false;
  return own;
}

std::string quark_phrase(const QuarkAction& quark) {
  const char* const kind = quark.is_strange_quenched ? "quenched " : "";
  std::string phrase = quark.kappa_strange > 0 ? fmt::format(", {}K_s = {}", kind, quark.kappa_strange) : "";
  if (const auto& own = quark.anisotropy; own && quark.kappa > 0)
    phrase += fmt::format(", xi_0 = {}, nu = {}, c_T = {}", own->bare, own->speed, own->csw_time);
  return phrase + stout_phrase(quark.stout) + theta_phrase(quark);
}

std::string theta_phrase(const QuarkAction& quark) {
  return quark.imaginary_mu == 0 ? "" : fmt::format(" at theta = {}", quark.imaginary_mu);
}

bool same_coupling(double a, double b) { return std::abs(a - b) <= 1e-12 * std::max(std::abs(a), std::abs(b)); }

std::vector<std::string> differences(const Couplings& before, const Couplings& now,
                                     std::initializer_list<Coupling> ignored) {
  std::vector<std::string> found;
  const auto counts = [&](Coupling coupling) { return std::ranges::count(ignored, coupling) == 0; };
  if (counts(Coupling::lattice) && before.extents != now.extents)
    found.push_back(change_text("lattice", before.extents.to_string(), now.extents.to_string()));
  const auto old_list = listed(before);
  const auto new_list = listed(now);
  for (std::size_t i = 0; i < old_list.size(); ++i) {
    const auto& [coupling, name, old_value, usual, setting] = old_list[i];
    const std::optional<double>& value = new_list[i].value;
    const bool is_same = old_value && value ? same_coupling(*old_value, *value)
                                            : old_value == value || coupling == Coupling::renormalized_anisotropy;
    if (is_same || !counts(coupling)) continue;
    const std::string label = setting == nullptr ? name : fmt::format("{} of {}", name, setting_name(setting));
    found.push_back(change_text(label, value_text(old_value), value_text(value)));
  }
  return found;
}

bool same_ensemble(const Couplings& a, const Couplings& b, std::initializer_list<Coupling> ignored) {
  return differences(a, b, ignored).empty();
}

bool may_be_same_ensemble(const Couplings& a, const Couplings& b) {
  return same_ensemble(
      a.dynamical(), b.dynamical(),
      {Coupling::csw, Coupling::c1, Coupling::sea_kappa, Coupling::sea_csw, Coupling::sea_imaginary_mu,
       Coupling::sea_kappa_strange, Coupling::tadpole, Coupling::csw_time, Coupling::sea_stout,
       Coupling::sea_anisotropy, Coupling::sea_quark_speed, Coupling::sea_csw_time, Coupling::renormalized_anisotropy});
}

bool same_but_for_mu(const Couplings& a, const Couplings& b) {
  return !a.sea && !b.sea &&
         same_ensemble(a.dynamical(), b.dynamical(), {Coupling::imaginary_mu, Coupling::sea_imaginary_mu});
}

bool comes_before(const Couplings& a, const Couplings& b) {
  const auto key = [](const Couplings& couplings) {
    const Extents& extents = couplings.extents;
    std::vector<std::optional<double>> values{extents[kTime], extents[0], extents[1], extents[2]};
    for (const ListedCoupling& entry : listed(couplings)) values.push_back(entry.value);
    return values;
  };
  return key(a) < key(b);
}

std::string change_text(std::string_view name, std::string_view before, std::string_view now) {
  return fmt::format("{} was {} and is now {}", name, before, now);
}

}  // namespace fugacity
