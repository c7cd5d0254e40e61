// `fugacity hadron-gas`: the hadron resonance gas from a list of baryon masses.
#include "host/analysis/hadron_gas.hpp"

#include <fmt/format.h>

#include <memory>

#include "apps/command.hpp"

namespace fugacity::apps {

Job define_hadron_gas(CLI::App& command) {
  struct Arguments {
    std::vector<double> temperatures;
    std::optional<std::filesystem::path> masses;
  };
  const auto arguments = std::make_shared<Arguments>();
  command.add_option("--temperature", arguments->temperatures, "In MeV, such as 150,170")->delimiter(',')->required();
  command.add_option("--masses", arguments->masses,
                     "CSV table with the columns mass_mev and degeneracy (default: the physical N and Delta states)");
  return [arguments] {
    const HadronGas gas(arguments->masses ? *arguments->masses : HadronGas::physical_masses());
    Output output;
    output.text = fmt::format("{:>10}{:>14}{:>14}{:>14}{:>14}{:>14}\n", "T in MeV", "F(T)", "c2", "c4", "c6", "c8");
    for (const double temperature : arguments->temperatures) {
      Json row = {{"temperature", temperature}, {"F", gas.f(temperature)}};
      output.text += fmt::format("{:>10}{:>14.6g}", temperature, gas.f(temperature));
      for (const int n : {2, 4, 6, 8}) {
        row[fmt::format("c{}", n)] = gas.coefficient(n, temperature);
        output.text += fmt::format("{:>14.6g}", gas.coefficient(n, temperature));
      }
      output.json["temperatures"].push_back(row);
      output.text += '\n';
    }
    for (const int n : {2, 4, 6}) {
      output.json["ratios"][fmt::format("c{}/c{}", n + 2, n)] = hadron_gas_ratio(n);
      output.text += fmt::format("c{}/c{} = {:.6g}\n", n + 2, n, hadron_gas_ratio(n));
    }
    return output;
  };
}

}  // namespace fugacity::apps
