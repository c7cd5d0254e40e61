// Whether the scans that would share a limit lie on one line of constant physics.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "host/analysis/limits/lattice_scan.hpp"
#include "host/analysis/scale/cold_lattices.hpp"

namespace fugacity {

/// Sets the `obstacle` of scans that leave the line of their family, and the `doubt` of those where nothing shows it.
/// `couplings[i]` are those of the ensembles of `scans[i]`. The evidence is m_PS/m_V if the cold lattices give it well,
/// then the name that a table gives to the line, and last the curve K(β).
void check_constant_physics(std::span<LatticeScan> scans, std::span<const std::vector<Couplings>> couplings,
                            const std::optional<ColdLattices>& cold);

/// Removes the fluctuations with a quenched strange quark from families in which it has two K_s at one β, and says so.
Diagnostics drop_unequal_quenched_strange(std::span<LatticeScan> scans,
                                          std::span<const std::vector<Couplings>> couplings);

}  // namespace fugacity
