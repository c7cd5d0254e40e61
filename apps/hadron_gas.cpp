// `fugacity hadron-gas`: the hadron resonance gas from lists of masses.
#include <fmt/format.h>

#include <algorithm>

#include "apps/command.hpp"
#include "host/analysis/baselines/charged_gases.hpp"
#include "host/analysis/baselines/hadron_gas.hpp"
#include "host/output/traces/trace_parts.hpp"
#include "host/provenance/invocation.hpp"
#include "host/support/limits.hpp"

namespace fugacity::apps {
namespace {

void question_temperatures(const std::vector<double>& temperatures) {
  constexpr double kColdest = 10;
  constexpr double kHottest = 1000;
  const auto odd = std::ranges::find_if(temperatures, [](double t) { return t > 0 && (t < kColdest || t > kHottest); });
  if (odd == temperatures.end()) return;
  warn({Code::odd_temperature, *odd, *odd < kColdest ? "in GeV or in units of T_pc" : "in keV or kelvin"});
}

}  // namespace

Action define_hadron_gas(CLI::App& command) {
  struct Arguments {
    std::vector<double> temperatures;
    std::optional<std::filesystem::path> masses;
    std::optional<std::filesystem::path> hadrons;
  };
  const auto arguments = std::make_shared<Arguments>();
  command.add_option("--temperature", arguments->temperatures, "In MeV, such as 150,170")->delimiter(',')->required();
  command.add_option("--masses", arguments->masses,
                     "Table with mass_mev or mass_gev, and degeneracy (default: the physical N and Delta states)");
  command.add_option("--hadrons", arguments->hadrons,
                     "For fluctuations of B, Q and S: a table like the shipped hadrons.csv, which is the default");
  return [arguments] {
    require_at_most(arguments->temperatures.size(), kMostListItems, "values of --temperature");
    question_temperatures(arguments->temperatures);
    const HadronGas gas(arguments->masses ? *arguments->masses : HadronGas::physical_masses());
    const ResonanceGas resonances(arguments->hadrons.value_or(ResonanceGas::physical_hadrons()));
    note_input("masses", arguments->masses.value_or(HadronGas::physical_masses()));
    note_input("hadrons", arguments->hadrons.value_or(ResonanceGas::physical_hadrons()));
    Records fluctuations;
    Output output;
    output.text = fmt::format("{:>10}{:>14}{:>14}{:>14}{:>14}{:>14}\n", "T in MeV", "F(T)", "c2", "c4", "c6", "c8");
    for (const double temperature : arguments->temperatures) {
      const double f = gas.f(temperature);
      Json row = {{"temperature", temperature}, {"F", f}};
      output.text += fmt::format("{:>10}{:>14.6g}", temperature, f);
      for (const int n : {2, 4, 6, 8}) {
        const double coefficient = gas.coefficient(n, temperature);
        row[fmt::format("c{}", n)] = coefficient;
        output.text += fmt::format("{:>14.6g}", coefficient);
      }
      const Susceptibilities chi = resonances.susceptibilities(temperature);
      row["fluctuations"] = gas_json(chi);
      Record& main = fluctuations.emplace_back(
          Record{{"T in MeV", temperature}, {"chi2B", chi(2, 0, 0)}, {"chi2Q", chi(0, 2, 0)}, {"chi2S", chi(0, 0, 2)}});
      for (const ChargeRatio& ratio : {kChargeRatios.front(), kChargeRatios.back()})
        main.push_back({ratio.name, ratio.of(chi)});
      output.json["temperatures"].push_back(row);
      output.text += '\n';
    }
    for (const int n : {2, 4, 6}) {
      output.json["ratios"][fmt::format("c{}/c{}", n + 2, n)] = hadron_gas_ratio(n);
      output.text += fmt::format("c{}/c{} = {:.6g}\n", n + 2, n, hadron_gas_ratio(n));
    }
    output.text += records_text("With mesons and strange hadrons", fluctuations);
    return output;
  };
}

}  // namespace fugacity::apps
