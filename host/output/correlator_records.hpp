// The tables of heavy quarks and mesons, for JSON, text, CSV files and the page alike.
#pragma once

#include "host/output/formats/records.hpp"

namespace fugacity {

/// Each is empty if the ensemble lacks those correlators.
Records polyakov_expansion_rows(const EnsembleResult& ensemble);
Records free_energy_rows(const EnsembleResult& ensemble);
Records screening_rows(const EnsembleResult& ensemble);
Records perturbative_rows(const EnsembleResult& ensemble);
Records meson_rows(const EnsembleResult& ensemble);
Records effective_mass_rows(const EnsembleResult& ensemble);

}  // namespace fugacity
