// The tables of heavy quarks.
#pragma once

#include "host/analysis/results.hpp"
#include "host/output/formats/records.hpp"

namespace fugacity {

/// Each table is empty if the ensemble has no Polyakov-line correlators.
Records polyakov_expansion_rows(const EnsembleResult& ensemble);
Records free_energy_rows(const EnsembleResult& ensemble);
Records screening_rows(const EnsembleResult& ensemble);
Records perturbative_rows(const EnsembleResult& ensemble);

}  // namespace fugacity
