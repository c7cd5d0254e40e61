// K_c, lines of constant physics and temperatures at every β of a spectrum.
#pragma once

#include "host/analysis/scale/meson_spectrum.hpp"

namespace fugacity {

/// K_c by β, from polynomials of this degree.
std::map<double, CriticalHopping> critical_line(const Spectrum& spectrum, int degree);

struct ConstantPhysicsPoint {
  double beta = 0;
  LinePoint point;
  Estimate t_over_tpc;
  Remark remark;  ///< The doubts about the point and its temperature.
};

struct ConstantPhysicsLine {
  double ratio = 0;  ///< m_PS/m_V
  int time_extent = 0;
  std::vector<ConstantPhysicsPoint> points{};
};

ConstantPhysicsLine constant_physics_line(const Spectrum& spectrum, double ratio, int time_extent);

/// The temperature of a lattice with this N_t at the couplings of a cold ensemble.
struct SpectrumTemperature {
  double beta = 0;
  SpectrumPoint masses;
  int time_extent = 0;
  Estimate t_over_tpc;
  Remark remark;
};

std::vector<SpectrumTemperature> spectrum_temperatures(const Spectrum& spectrum, int time_extent);

/// K_c, lines and temperatures for the ensembles that have masses along t, on the paper's two lines and at its N_t = 4.
struct SpectrumFits {
  Spectrum spectrum;
  Diagnostics notes;
  std::map<double, CriticalHopping> critical;
  std::vector<ConstantPhysicsLine> lines;
  std::vector<SpectrumTemperature> temperatures;

  explicit SpectrumFits(std::span<const EnsembleResult> results);
};

}  // namespace fugacity
