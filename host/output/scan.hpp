// The ensembles that share the figures of a report.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "host/analysis/results.hpp"

namespace fugacity {

/// One lattice, one gauge action, and one line of constant physics or none.
struct Scan {
  enum class Axis { temperature, beta, kappa, mev };

  std::string name;
  Axis axis = Axis::beta;
  std::vector<const EnsembleResult*> ensembles;      ///< By rising position on the axis.
  std::vector<const EnsembleResult*> supplements{};  ///< Those that only add a quenched strange quark to one of them.

  /// In gnuplot's markup.
  [[nodiscard]] std::string axis_label() const;
  [[nodiscard]] double position(const EnsembleResult& ensemble) const;
  /// With the β shift.
  [[nodiscard]] double position(const EnsembleResult& ensemble, const GaussianPoint& point) const;
};

/// The axis is T in MeV if the analysis was asked for it, or T/T_pc where a table gives it. Otherwise it is β, or K if
/// β is unknown or K alone varies.
std::vector<Scan> group_into_scans(std::span<const EnsembleResult> results);

}  // namespace fugacity
