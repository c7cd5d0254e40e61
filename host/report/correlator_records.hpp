// The tables of heavy quarks, mesons, transitions and the scale, for JSON, text, CSV files and the page alike.
#pragma once

#include "host/analysis/scale/chiral_fit.hpp"
#include "host/analysis/scale/spectrum.hpp"
#include "host/analysis/transition.hpp"
#include "host/report/records.hpp"

namespace fugacity {

/// Each is empty if the ensemble lacks those correlators.
Records polyakov_expansion_rows(const EnsembleResult& ensemble);
Records free_energy_rows(const EnsembleResult& ensemble);
Records screening_rows(const EnsembleResult& ensemble);
Records perturbative_rows(const EnsembleResult& ensemble);
Records meson_rows(const EnsembleResult& ensemble);
Records effective_mass_rows(const EnsembleResult& ensemble);

Records transition_rows(std::span<const Transition> transitions);
Record record_of(const ChiralFit& fit);

/// One row per β.
Records critical_hopping_rows(const Spectrum& spectrum, int degree);
Records constant_physics_rows(const Spectrum& spectrum, double ratio, int time_extent);
/// One row per β and K.
Records temperature_rows(const Spectrum& spectrum, int time_extent);

}  // namespace fugacity
