// The Polyakov loop and the heavy-quark free energies as series in μ_q / T, from the means over configurations.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "host/model/measurement.hpp"

namespace fugacity {

/// The coefficients of 1, μ_q / T and (μ_q / T)².
using Quadratic = std::array<double, 3>;

/// What a configuration adds to the means. With det M(μ)² / det M(0)² = 1 + M_1 μ + M_2 μ² these are M_2, and then
/// Re O, Re O M_1 and Re O M_2 for O = L and for each channel and distance. The M_n are undefined unless `with_traces`.
std::vector<double> free_energy_sample(const Measurement& measurement, const LineCorrelators& lines, bool with_traces);

struct FreeEnergies {
  std::span<const double> means;
  int time_extent;

  /// The orders ℓ_0, ℓ_1, ℓ_2 in μ_q / T of the Polyakov loop L = tr Ω / 3.
  [[nodiscard]] Quadratic polyakov_loop() const { return expectation(0); }
  /// F / T = -ln ⟨Ω^R⟩ at the distance with this index.
  [[nodiscard]] Quadratic bare(int channel, std::size_t distance) const;
  /// The orders v_0, v_1, v_2 of the normalised free energy, in units of T. They vanish at large distances.
  [[nodiscard]] Quadratic normalised(int channel, std::size_t distance) const;

 private:
  [[nodiscard]] Quadratic expectation(std::size_t observable) const;
};

}  // namespace fugacity
