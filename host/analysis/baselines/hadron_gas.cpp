#include "host/analysis/baselines/hadron_gas.hpp"

#include <fmt/format.h>

#include <cmath>

#include "cuda/api/errors.hpp"
#include "host/analysis/baselines/free_gas.hpp"
#include "host/io/text/csv_table.hpp"
#include "host/products/series.hpp"
#include "host/support/installation.hpp"

namespace fugacity {

HadronGas::HadronGas(const std::filesystem::path& masses) {
  const CsvTable table(masses);
  const bool in_gev = !table.has_column("mass_mev") && table.has_column("mass_gev");
  const char* const mass = in_gev ? "mass_gev" : "mass_mev";
  const double unit = in_gev ? 1000 : 1;
  constexpr double kLightest = 100;
  constexpr double kHeaviest = 50'000;
  table.review_columns({mass, "degeneracy"}, {});
  table.question_range(mass, kLightest / unit, kHeaviest / unit,
                       "No baryon has that mass; mass_mev is in MeV, and mass_gev in GeV");
  for (std::size_t row = 0; row < table.rows(); ++row) {
    baryons_.push_back({unit * table.positive_number(row, mass), table.positive_number(row, "degeneracy")});
  }
}

std::filesystem::path HadronGas::physical_masses() { return data_directory() / "paper" / "baryons.csv"; }

double boltzmann_pressure(double mass_mev, double temperature_mev) {
  if (!(temperature_mev > 0 && std::isfinite(temperature_mev))) {
    throw InputError(fmt::format("a temperature must be above 0 MeV, not {}", temperature_mev));
  }
  constexpr double kUnderflow = 700;
  const double x = mass_mev / temperature_mev;
  return x < kUnderflow ? x * x * std::cyl_bessel_k(2, x) / kPiSquared : 0;
}

double HadronGas::f(double temperature_mev) const {
  double sum = 0;
  for (const auto& [mass, degeneracy] : baryons_) sum += degeneracy * boltzmann_pressure(mass, temperature_mev);
  return sum;
}

double HadronGas::coefficient(int n, double temperature_mev) const {
  return f(temperature_mev) * std::pow(3, n) / factorial(n);
}

}  // namespace fugacity
