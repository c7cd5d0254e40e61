#include "host/model/further_couplings.hpp"

#include <fmt/format.h>

#include <cmath>

#include "cuda/api/errors.hpp"
#include "cuda/api/setting_names.hpp"
#include "host/model/gauge_actions.hpp"

namespace fugacity {

std::vector<std::pair<std::string, double>> FurtherCouplings::entries() const {
  std::vector<std::pair<std::string, double>> used;
  if (tadpole != 1) used.emplace_back("tadpole", tadpole);
  if (stout.steps > 0) {
    used.emplace_back("quark_stout_steps", stout.steps);
    used.emplace_back("quark_stout_rho", stout.rho);
    used.emplace_back("quark_stout_dimensions", stout.is_spatial ? 3 : 4);
  }
  if (anisotropy) {
    used.emplace_back("anisotropy", anisotropy->bare);
    used.emplace_back("quark_speed", anisotropy->speed);
    used.emplace_back("csw_time", anisotropy->csw_time);
  }
  if (renormalized_anisotropy) used.emplace_back("renormalized_anisotropy", *renormalized_anisotropy);
  return used;
}

std::vector<std::string> FurtherCouplings::names() {
  std::vector<std::string> all;
  for (const auto& entry : FurtherCouplings{0, {.steps = 1}, QuarkAnisotropy{}, 1}.entries())
    all.push_back(entry.first);
  return all;
}

FurtherCouplings FurtherCouplings::read(const std::function<std::optional<double>(const std::string&)>& find) {
  const auto required = [&](const std::string& name, const auto& is_possible) {
    const std::optional<double> value = find(name);
    if (!value) throw InputError(fmt::format("the coupling {} is missing", name));
    if (!std::isfinite(*value) || !is_possible(*value))
      throw InputError(fmt::format("the coupling {} has the impossible value {}", name, *value));
    return *value;
  };
  const auto is_positive = [](double value) { return value > 0; };
  FurtherCouplings further;
  if (find("tadpole")) further.tadpole = required("tadpole", is_positive);
  if (find("quark_stout_steps") || find("quark_stout_rho") || find("quark_stout_dimensions")) {
    const auto is_count = [](double steps) {
      return steps >= 1 && steps <= kMostQuarkStoutSteps && steps == std::rint(steps);
    };
    further.stout = {static_cast<int>(required("quark_stout_steps", is_count)),
                     required("quark_stout_rho", [](double rho) { return rho > 0 && rho <= kLargestStoutRho; }),
                     required("quark_stout_dimensions", [](double count) { return count == 3 || count == 4; }) == 3};
  }
  if (find("anisotropy") || find("quark_speed") || find("csw_time")) {
    further.anisotropy = {required("anisotropy", is_positive), required("quark_speed", is_positive),
                          required("csw_time", [](double value) { return value >= 0; })};
  }
  if (find("renormalized_anisotropy"))
    further.renormalized_anisotropy = required("renormalized_anisotropy", is_positive);
  return further;
}

void check_anisotropy(std::optional<double> value, std::string_view setting) {
  if (value && !(*value >= 0.01 && *value <= 100))
    throw InputError(fmt::format("{} must be from 0.01 to 100, but is {}", setting_name(setting), *value));
}

bool needs_new_format(const FurtherCouplings& further, std::optional<double> c1) {
  return !further.entries().empty() || (c1 && !gauge_action_with(*c1));
}

}  // namespace fugacity
