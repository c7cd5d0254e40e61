// A free gas of the lightest mesons of a cold ensemble, from which the integral of the pressure can start.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/analysis/thermodynamics/paired_lines.hpp"

namespace fugacity {

/// It holds π, ρ and ω, and with a strange sea quark also K, K*, η_s and φ, at the temperature of the hot ensemble.
class MesonGas {
 public:
  /// Empty unless the pair has sea quarks, and its cold ensemble all these masses along t, with errors.
  static std::optional<MesonGas> of(const EnsemblePair& pair);

  /// p / T⁴ of the Bose gas in the continuum.
  [[nodiscard]] double pressure() const;
  /// The error of `pressure` as that of the ensemble, whose measured (ε - 3p) / T⁴ is given. Three parts add in
  /// quadrature. The first is from the errors of the masses. The second is the change if the mesons are free scalars on
  /// the hot lattice. The third is for heavier hadrons: the vector mesons' own pressure, or if that is more, the
  /// pressure of as many further ρ as the measured trace anomaly needs.
  [[nodiscard]] double error(double trace_anomaly) const;
  /// The remarks of the masses' fits.
  [[nodiscard]] const Remark& remark() const { return remark_; }

 private:
  struct Species {
    Estimate mass;  ///< m / T
    int states = 0;
    bool is_vector = false;
  };

  /// Σ states × of_state(m / T), where each mass is moved by this multiple of its error.
  template <class Function>
  [[nodiscard]] double sum(Function of_state, double errors = 0) const;

  Extents hot_;
  std::vector<Species> species_;
  Remark remark_;
};

/// What the user must do so that this pair, which has no MesonGas, gets one.
std::string why_no_meson_gas(const EnsemblePair& pair);

/// Throws the InputError for a line that is to start from a hadron gas, but lacks the masses.
[[noreturn]] void refuse_hadron_gas(const PairedLine& line);

}  // namespace fugacity
