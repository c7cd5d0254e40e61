// The equation of state of one line on a regular grid in T and μ_B, for programs such as those of hydrodynamics.
#pragma once

#include "host/analysis/number_range.hpp"
#include "host/analysis/thermodynamics/pressure_surface.hpp"

namespace fugacity {

/// T and μ_B are in MeV if the line's scale gives that, and otherwise in T_pc.
struct GridOptions {
  std::optional<NumberRange> temperatures{};  ///< By default the whole line, in 60 to 150 round steps.
  std::optional<NumberRange> mus{};  ///< By default up to μ_B = 2 T at the lowest T, or only 0 without the c_n.
  bool is_neutral = false;           ///< Whether n_S = 0, in place of μ_Q = μ_S = 0.
};

struct GridRow {
  double temperature = 0;
  double mu_baryon = 0;
  double mu_charge = 0;
  ThermodynamicState<double> state{};
  bool is_truncated = false;  ///< By Isotherm::is_truncated.
  bool is_unstable = false;   ///< Whether p or s is negative, or c_s² is not between 0 and 1.
};

struct StateTable {
  std::string line;
  std::string unit;  ///< The unit of T and of the μ: "MeV" or "T_pc".
  std::optional<double> charge_ratio;
  std::vector<GridRow> rows{};  ///< By rising T, and then by rising μ_B.
  Diagnostics notes{};
};

/// All columns derive from the central PressureSurface. Throws InputError if the grid goes beyond the line's
/// temperatures, or needs what the line lacks.
StateTable state_table(const PairedLine& line, ThermodynamicOptions options, const GridOptions& grid);

}  // namespace fugacity
