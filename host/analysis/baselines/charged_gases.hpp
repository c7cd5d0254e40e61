// χ^{BQS} of the gases that bound QCD on its cold and its hot side.
#pragma once

#include <filesystem>

#include "host/analysis/charges/conserved_charges.hpp"

namespace fugacity {

/// Free hadrons with their quantum statistics.
class ResonanceGas {
 public:
  /// From a table with the columns mass_mev, degeneracy, baryon_number, charge and strangeness. Antiparticles are not
  /// listed.
  explicit ResonanceGas(const std::filesystem::path& hadrons);
  /// The path of the shipped list of hadrons.
  static std::filesystem::path physical_hadrons();

  /// χ^{BQS} of the gas. Throws InputError unless T is positive and finite.
  [[nodiscard]] Susceptibilities susceptibilities(double temperature_mev, bool with_strangeness = true) const;

 private:
  struct Hadron {
    double mass_mev;
    double degeneracy;
    std::array<double, 3> charges;
  };
  std::vector<Hadron> hadrons_;
};

/// χ^{BQS} of free massless quarks in the continuum.
Susceptibilities quark_gas_susceptibilities(bool with_strangeness);

}  // namespace fugacity
