// `fugacity free-gas`: free Wilson quarks on a lattice, and their distance from the continuum.
#include <fmt/format.h>

#include "apps/command.hpp"
#include "cuda/api/errors.hpp"
#include "host/analysis/baselines/free_gas.hpp"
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

Output free_gas_output(const Extents& extents, double kappa) {
  const FreeGas gas = free_gas(extents, kappa);
  const GasCoefficients ratio = gas.coefficients.over(kStefanBoltzmann);
  Output output{
      {{"lattice", extents.to_string()}, {"kappa", kappa}}, gas_row(extents.to_string(), gas.coefficients, ratio), 0};
  output.json.update(gas_json(gas.coefficients));
  output.json.update({{"ln_det_M", gas.ln_det_m}, {"D2", gas.d2}, {"D4", gas.d4}, {"over_continuum", gas_json(ratio)}});
  return output;
}

}  // namespace

Action define_free_gas(CLI::App& command) {
  struct Arguments {
    std::string lattice;
    double kappa = kMasslessKappa;
    std::vector<int> time_extents;
  };
  const auto arguments = std::make_shared<Arguments>();
  command.add_option("--lattice", arguments->lattice, "Extents XxYxZxT")->required();
  command.add_option("--kappa", arguments->kappa, "Hopping parameter; 0.125 is massless")->capture_default_str();
  command.add_option("--nt", arguments->time_extents, "Also the lattices of this shape with these N_t, such as 6,8,12")
      ->delimiter(',');
  return [arguments] {
    require_at_most(arguments->time_extents.size(), kMostListItems, "values of --nt");
    const Extents extents = Extents::parse(arguments->lattice);
    Output output = free_gas_output(extents, arguments->kappa);
    output.text =
        fmt::format("Two flavours of free quarks at K = {}, without gluons\n{:<16}{:>16}{:>16}{:>16}{:>32}\n{}",
                    arguments->kappa, "lattice", "p/T^4", "c2", "c4", "the same over the continuum", output.text);
    output.json["against_nt"] = Json::array();
    for (const int time : arguments->time_extents) {
      const Output other = free_gas_output(rescaled(extents, time), arguments->kappa);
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
