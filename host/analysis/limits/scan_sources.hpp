// Scans for an extrapolation: from measured ensembles, from a table, and of the free gas.
#pragma once

#include <span>

#include "host/analysis/limits/lattice_scan.hpp"
#include "host/analysis/results.hpp"
#include "host/analysis/scale/cold_lattices.hpp"
#include "host/analysis/thermodynamics/thermodynamic_results.hpp"
#include "host/io/text/csv_table.hpp"

namespace fugacity {

/// The Taylor coefficients and fluctuations of the hot ensembles at μ = 0, and the equation of state of `lines`. The
/// cold lattices, if there are any, show whether the scans lie on one line of constant physics.
LatticeScans scans_of(std::span<const EnsembleResult> results, const std::optional<ColdLattices>& cold,
                      std::span<const ThermodynamicLine> lines = {});

/// Adds the rows of a table with the columns lattice, t_over_tpc or t_mev, and any LimitQuantity. The columns line, c1,
/// flavours and renormalized_anisotropy are optional. Throws InputError for a faulty table.
void add_scans(const CsvTable& table, LatticeScans& scans);

/// p, c_2 and c_4 of two free massless flavours at these N_t, each with LT = 4, 6 and 8. The pressure includes free
/// gluons with Iwasaki's action. Throws InputError unless each N_t is even, and from 4 to 64.
LatticeScans free_gas_scans(std::span<const int> time_extents);

/// The name of a gauge action, or else its c1.
std::string gauge_action_phrase(double c1);

}  // namespace fugacity
