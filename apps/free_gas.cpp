// `fugacity free-gas`: free Wilson quarks on a lattice, and their distance from the continuum.
#include <fmt/format.h>

#include <cmath>
#include <optional>

#include "apps/command.hpp"
#include "apps/options.hpp"
#include "cuda/api/errors.hpp"
#include "cuda/api/setting_names.hpp"
#include "host/analysis/baselines/free_gas.hpp"
#include "host/model/further_couplings.hpp"
#include "host/support/limits.hpp"

namespace fugacity::apps {
namespace {

Json gas_json(const GasCoefficients& gas) {
  return {{"quark_p_over_T4", gas.pressure}, {"c2", gas.c2}, {"c4", gas.c4}};
}

std::string gas_row(const std::string& name, const GasCoefficients& gas, const GasCoefficients& ratio) {
  return fmt::format("{:<16}{:>16.10g}{:>16.10g}{:>16.10g}{:>12.5f}{:>10.5f}{:>10.5f}\n", name, gas.pressure, gas.c2,
                     gas.c4, ratio.pressure, ratio.c2, ratio.c4);
}

/// The lattice of the same shape with another time extent.
Extents rescaled(const Extents& extents, int time) {
  const auto scale = [&](int direction) {
    const std::int64_t product = std::int64_t{extents[direction]} * time;
    if (product % extents[kTime] != 0 || !std::in_range<int>(product)) {
      throw InputError(fmt::format("no lattice with N_t = {} has the shape of {}", time, extents.to_string()));
    }
    return static_cast<int>(product / extents[kTime]);
  };
  return {scale(0), scale(1), scale(2), time};
}

struct FreeGasArguments {
  std::string lattice;
  std::optional<double> kappa;
  std::optional<double> anisotropy;
  std::optional<double> speed;
  std::optional<double> renormalized_anisotropy;
  std::vector<int> time_extents;
  Assignments idle;  ///< The rest of an action, which unit links do not feel.

  [[nodiscard]] QuarkAction quark() const {
    for (const auto& [name, value] : {std::pair{"anisotropy", anisotropy},
                                      {"quark-speed", speed},
                                      {"renormalized-anisotropy", renormalized_anisotropy}}) {
      check_anisotropy(value, name);
      if (value && !anisotropy) throw InputError(fmt::format("--{} needs --anisotropy", name));
    }
    QuarkAction own;
    if (anisotropy) own.anisotropy = {*anisotropy, speed.value_or(1)};
    own.kappa = kappa.value_or(own.free_critical_kappa());
    return own;
  }
};

Output free_gas_output(const Extents& extents, const QuarkAction& quark, double spacing_ratio) {
  const FreeGas gas = free_gas(extents, quark, spacing_ratio);
  const GasCoefficients ratio = gas.coefficients.over(kStefanBoltzmann);
  Output output{{{"lattice", extents.to_string()}, {"kappa", quark.kappa}},
                gas_row(extents.to_string(), gas.coefficients, ratio),
                0};
  if (const auto& own = quark.anisotropy)
    output.json.update(
        {{"anisotropy", own->bare}, {"quark_speed", own->speed}, {"renormalized_anisotropy", spacing_ratio}});
  output.json.update(gas_json(gas.coefficients));
  output.json.update({{"ln_det_M", gas.ln_det_m}, {"D2", gas.d2}, {"D4", gas.d4}, {"over_continuum", gas_json(ratio)}});
  return output;
}

}  // namespace

Action define_free_gas(CLI::App& command) {
  const auto arguments = std::make_shared<FreeGasArguments>();
  command.add_option("--lattice", arguments->lattice, "Extents XxYxZxT")->required();
  command.add_option("--kappa", arguments->kappa, "Hopping parameter (default: massless, which is 0.125 if isotropic)");
  add_options(command,
              {option_for("anisotropy", "The bare anisotropy xi_0", arguments->anisotropy),
               option_for("quark-speed", "The bare speed of light nu (default: 1)", arguments->speed),
               option_for("renormalized-anisotropy", "a_s/a_t in the volume (default: xi_0/nu, that of free quarks)",
                          arguments->renormalized_anisotropy)});
  add_parameters(command,
                 {"csw", "csw-space", "csw-time", "quark-stout-steps", "quark-stout-rho", "quark-stout-directions"},
                 arguments->idle);
  command.add_option("--nt", arguments->time_extents, "Also the lattices of this shape with these N_t, such as 6,8,12")
      ->delimiter(',');
  return [arguments] {
    require_at_most(arguments->time_extents.size(), kMostListItems, "values of --nt");
    const Extents extents = Extents::parse(arguments->lattice);
    const QuarkAction quark = arguments->quark();
    const double own_ratio = free_spacing_ratio(quark);
    const double ratio = arguments->renormalized_anisotropy.value_or(own_ratio);
    warn(remark_if(std::abs(ratio / own_ratio - 1) > 1e-6, Code::not_free_anisotropy, ratio, own_ratio));
    for (const auto& [name, value] : arguments->idle)
      warn(Remark(Code::idle_option, setting_name(name),
                  "unit links have no clover term, and smearing leaves them as they are"));
    Output output = free_gas_output(extents, quark, ratio);
    output.text =
        fmt::format("Two flavours of free quarks at K = {}{}, without gluons\n{:<16}{:>16}{:>16}{:>16}{:>32}\n{}",
                    quark.kappa, quark.anisotropy ? fmt::format(" and a_s/a_t = {:.6g}", ratio) : "", "lattice",
                    "p/T^4", "c2", "c4", "the same over the continuum", output.text);
    output.json["against_nt"] = Json::array();
    for (const int time : arguments->time_extents) {
      const Output other = free_gas_output(rescaled(extents, time), quark, ratio);
      output.json["against_nt"].push_back(other.json);
      output.text += other.text;
    }
    output.json["continuum"] = gas_json(kStefanBoltzmann);
    output.json["continuum"]["gluon_p_over_T4"] = kStefanBoltzmannGluonPressure;
    output.text += gas_row("continuum", kStefanBoltzmann, {1, 1, 1});
    return output;
  };
}

}  // namespace fugacity::apps
