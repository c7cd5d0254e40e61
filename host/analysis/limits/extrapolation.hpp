// From the scans of several lattices to infinite volume and to the continuum. docs/equation-of-state.md has the method.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/analysis/limits/lattice_scan.hpp"
#include "host/analysis/limits/limit_fit.hpp"

namespace fugacity {

struct ExtrapolationOptions {
  std::vector<double> temperatures{};     ///< In the scans' unit. By default, those of the finest lattice.
  std::vector<std::string> quantities{};  ///< Names of LimitQuantity. By default, the usual ones that the scans have.
  /// Whether each lattice is divided by its free gas, over that of the continuum, before the continuum limit.
  bool divides_by_free_gas = false;
  bool is_csw_tuned = false;  ///< Whether c_SW removes all cutoff effects of order a.

  /// Throws InputError for an unknown quantity, or a temperature that is not positive.
  void check() const;
};

/// A quantity at one temperature, in one limit.
struct Limit {
  std::string quantity;
  double temperature = 0;
  std::optional<int> time_extent;      ///< Empty in the continuum.
  std::optional<double> aspect_ratio;  ///< LT. Empty at infinite volume.
  bool is_divided = false;             ///< Whether the free gas was divided out.
  LimitFit fit;
  std::optional<double> known{};  ///< As ScanSeries::known_limit.
};

/// The scans with one action, anisotropy, line of constant physics and unit, which alone may share a limit.
struct ScanFamily {
  std::string name;
  std::vector<LatticeScan> scans;  ///< By rising N_t and volume. Each series rises strictly in T.
  std::vector<Limit> limits{};     ///< Also those that were tried and refused.
  Diagnostics missing{};           ///< Why a limit could not be tried.
};

struct Extrapolation {
  std::vector<ScanFamily> families{};
  std::vector<std::string> drawn{};  ///< The quantities for figures.
  Diagnostics notes{};               ///< What was left out, and which scans were kept apart.

  [[nodiscard]] bool has_limit() const;
  /// The notes, and all that the families miss or refuse, each once.
  [[nodiscard]] Diagnostics findings() const;
};

/// Takes every limit that the scans support, and says why there are no others. Throws InputError for bad options.
Extrapolation extrapolate(LatticeScans scans, const ExtrapolationOptions& options = {});

}  // namespace fugacity
