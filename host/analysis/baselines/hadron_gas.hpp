// The hadron resonance gas in the Boltzmann approximation: Δp / T⁴ = F(T) (cosh(3 μ_q / T) - 1).
#pragma once

#include <filesystem>
#include <vector>

namespace fugacity {

/// c_{n + 2} / c_n for even n, whatever the masses.
constexpr double hadron_gas_ratio(int n) { return 9.0 / ((n + 2) * (n + 1)); }

/// (m / T)² K_2(m / T) / π², which is p / T⁴ of one state and its antiparticle at μ = 0. Throws InputError unless T is
/// positive and finite.
double boltzmann_pressure(double mass_mev, double temperature_mev);

class HadronGas {
 public:
  /// From a table with the columns mass_mev or mass_gev, and degeneracy. Antibaryons are not listed.
  explicit HadronGas(const std::filesystem::path& masses);
  /// The shipped list of nucleon and Δ resonances.
  static std::filesystem::path physical_masses();

  /// F(T), the sum of degeneracy × boltzmann_pressure over the baryons.
  [[nodiscard]] double f(double temperature_mev) const;
  /// c_n = F(T) 3ⁿ / n! for even n > 0.
  [[nodiscard]] double coefficient(int n, double temperature_mev) const;

 private:
  struct Baryon {
    double mass_mev;
    double degeneracy;
  };
  std::vector<Baryon> baryons_;
};

}  // namespace fugacity
