#include "host/analysis/baselines/charged_gases.hpp"

#include <cmath>

#include "host/analysis/baselines/free_gas.hpp"
#include "host/analysis/baselines/hadron_gas.hpp"
#include "host/io/text/csv_table.hpp"
#include "host/support/installation.hpp"

namespace fugacity {

ResonanceGas::ResonanceGas(const std::filesystem::path& hadrons) {
  const CsvTable table(hadrons);
  table.review_columns({"mass_mev", "degeneracy", "baryon_number", "charge", "strangeness"}, {});
  table.question_range("mass_mev", 100, 50'000, "No hadron has that mass; mass_mev is in MeV");
  for (std::size_t row = 0; row < table.rows(); ++row) {
    hadrons_.push_back(
        {table.positive_number(row, "mass_mev"),
         table.positive_number(row, "degeneracy"),
         {table.number(row, "baryon_number"), table.number(row, "charge"), table.number(row, "strangeness")}});
  }
}

std::filesystem::path ResonanceGas::physical_hadrons() { return data_directory() / "paper" / "hadrons.csv"; }

// A hadron and its antiparticle have p / T⁴ = Σ_l (±1)^(l + 1) F(l m / T) cosh(l μ / T) / l⁴, with + for bosons.
Susceptibilities ResonanceGas::susceptibilities(double temperature_mev, bool with_strangeness) const {
  // Later terms are negligible up to order 8.
  constexpr double kLargestArgument = 60;
  constexpr int kMostTerms = 1000;
  Susceptibilities chi;
  const std::vector<Powers> all = FlavourSeries::powers_up_to(chi.order());
  for (const auto& [mass, degeneracy, charges] : hadrons_) {
    if (charges[2] != 0 && !with_strangeness) continue;
    const double sign = std::fmod(charges[0], 2) == 0 ? 1 : -1;
    std::array<double, kMaxSeriesOrder + 1> by_order{};
    for (int l = 1; l <= kMostTerms && (l - 1) * mass < kLargestArgument * std::max(1.0, temperature_mev); ++l) {
      const double term = degeneracy * std::pow(sign, l + 1) * boltzmann_pressure(l * mass, temperature_mev);
      for (int n = 2; n <= chi.order(); n += 2) by_order.at(n) += term * std::pow(l, n - 4);
    }
    for (const auto& [b, q, s] : all)
      chi(b, q, s) +=
          by_order.at(b + q + s) * std::pow(charges[0], b) * std::pow(charges[1], q) * std::pow(charges[2], s);
  }
  return chi;
}

Susceptibilities quark_gas_susceptibilities(bool with_strangeness) {
  constexpr GasCoefficients kOneFlavour = stefan_boltzmann(1);
  Susceptibilities by_flavour;
  for (const auto& [n, coefficient] : {std::pair{2, kOneFlavour.c2}, {4, kOneFlavour.c4}}) {
    by_flavour(n, 0, 0) = by_flavour(0, n, 0) = factorial(n) * coefficient;
    by_flavour(0, 0, n) = with_strangeness ? factorial(n) * coefficient : 0;
  }
  Susceptibilities chi;
  for (const auto& [b, q, s] : FlavourSeries::powers_up_to(chi.order()))
    chi(b, q, s) = dot(in_flavours({b, q, s}, chi.order()), by_flavour);
  return chi;
}

}  // namespace fugacity
