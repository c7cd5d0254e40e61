#include "host/settings/input_action.hpp"

#include <fmt/ranges.h>

#include <cmath>

#include "cuda/api/setting_names.hpp"

namespace fugacity {
namespace {

/// Lists the settings that are given, and differ from the couplings of the input file.
class Contradictions {
 public:
  /// An empty `stated` is a coupling that the action does not have.
  void compare(std::string_view name, std::optional<double> given, std::optional<double> stated) {
    // This covers the last digit of a typed c1, and is far below that of a K.
    constexpr double kTypingError = 1e-7;
    if (!given || (stated && std::abs(*given - *stated) < kTypingError)) return;
    add(fmt::format("{} is {}", setting_name(name), *given), stated ? fmt::format("{}", *stated) : "none");
  }
  void add(const std::string& given, const std::string& stated) {
    found_.push_back(fmt::format("{}, but the file means {}", given, stated));
  }
  [[nodiscard]] const std::vector<std::string>& found() const { return found_; }

 private:
  std::vector<std::string> found_;
};

void compare_quarks(const OpenQcdAction& action, const Settings& settings, Contradictions& contradictions) {
  const auto& anisotropy = action.further.anisotropy;
  const auto if_anisotropic = [&](double value) { return anisotropy ? std::optional(value) : std::nullopt; };
  const QuarkAnisotropy quarks = anisotropy.value_or(QuarkAnisotropy{});
  const Stout& stout = action.further.stout;
  contradictions.compare("kappa", settings.kappa, action.kappa);
  contradictions.compare("csw", settings.csw, action.csw);
  if (anisotropy && settings.csw) contradictions.compare("csw", settings.csw, quarks.csw_time);
  contradictions.compare("csw-space", settings.csw_space, if_anisotropic(action.csw));
  contradictions.compare("csw-time", settings.csw_time, if_anisotropic(quarks.csw_time));
  contradictions.compare("quark-speed", settings.quark_speed, if_anisotropic(quarks.speed));
  contradictions.compare("quark-stout-steps", settings.quark_stout_steps, stout.steps);
  contradictions.compare("quark-stout-rho", settings.quark_stout_rho, stout.rho);
  if (const auto& given = settings.quark_stout_directions; given && stout.steps > 0 && *given != directions_of(stout)) {
    contradictions.add(fmt::format("{} is {}", setting_name("quark-stout-directions"), *given),
                       std::string(name_of(directions_of(stout))));
  }
  for (const double theta : settings.imaginary_mu) contradictions.compare("imaginary-mu", theta, 0);
  if (action.kappa_strange > 0) {
    contradictions.compare("kappa-strange", settings.kappa_strange, action.kappa_strange);
    if (settings.quenched_strange) contradictions.add(setting_name("quenched-strange") + " is set", "2+1 flavours");
  } else if (settings.kappa_strange > 0.0 && !settings.quenched_strange) {
    contradictions.add(
        fmt::format("{} is given without {}", setting_name("kappa-strange"), setting_name("quenched-strange")),
        "two flavours");
  }
}

}  // namespace

InputAction::InputAction(const std::filesystem::path& input_file, const Settings& settings, std::optional<double> c1)
    : input_file_(input_file), action_(read_openqcd_action(input_file)) {
  const auto& anisotropy = action_.further.anisotropy;
  Contradictions contradictions;
  contradictions.compare("beta", settings.beta, action_.beta);
  contradictions.compare("c1", c1 ? c1 : settings.stated_c1(), action_.c1);
  contradictions.compare("tadpole", settings.tadpole, action_.further.tadpole);
  contradictions.compare("anisotropy", settings.anisotropy,
                         anisotropy ? std::optional(anisotropy->bare) : std::nullopt);
  if (action_.kappa > 0) compare_quarks(action_, settings, contradictions);
  if (contradictions.found().empty()) return;
  throw InputError(fmt::format("the settings contradict {}: {}. Leave them out", input_file.string(),
                               fmt::join(contradictions.found(), "; ")));
}

void InputAction::state_in(GaugeFile& field, const std::filesystem::path& name) const {
  const std::optional<Couplings> before = stated_couplings_of(field);
  field.beta = action_.beta;
  field.c1 = action_.c1;
  field.kappa = action_.kappa;
  field.csw = action_.csw;
  field.imaginary_mu = 0;
  field.kappa_strange = action_.kappa_strange;
  const std::optional<double> renormalized = field.further.renormalized_anisotropy;
  field.further = action_.further;
  field.further.renormalized_anisotropy = renormalized;
  const std::optional<Couplings> now = stated_couplings_of(field);
  if (!before || !now || same_ensemble(*before, *now)) return;
  throw InputError(fmt::format("{} was not generated with the action of {}: {}", name.string(), input_file_.string(),
                               fmt::join(differences(*before, *now), ", ")));
}

Diagnostics InputAction::reweighting_needs() const {
  Diagnostics needs;
  if (action_.regulator > 0) needs.add({Code::twisted_mass_regulator, action_.regulator});
  if (action_.has_rational_function) needs.add(Code::rational_approximation);
  return needs;
}

}  // namespace fugacity
