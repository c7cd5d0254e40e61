// The ensembles that share the figures of a report.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "host/analysis/results.hpp"
#include "host/output/figures/figure.hpp"

namespace fugacity {

/// The ensembles with one lattice, one gauge action, and one line of constant physics or none.
struct Scan {
  enum class Axis { temperature, beta, kappa, mev };

  std::string name;
  Axis axis = Axis::beta;
  std::vector<const EnsembleResult*> ensembles;  ///< By rising position on the axis.
  std::vector<const EnsembleResult*>
      supplements{};  ///< Ensembles that only add a quenched strange quark to one of those.

  /// The label of the scan's axis, in gnuplot's markup.
  [[nodiscard]] std::string axis_label() const;
  [[nodiscard]] double position(const EnsembleResult& ensemble) const;
  /// The position on the axis at the β to which the Gaussian method has shifted this point.
  [[nodiscard]] double position(const EnsembleResult& ensemble, const GaussianPoint& point) const;
  /// The ensemble's position with its error.
  [[nodiscard]] Estimate place(const EnsembleResult& ensemble) const;
  /// A result of the ensemble at its place.
  [[nodiscard]] FigurePoint point(const EnsembleResult& ensemble, const Estimate& y, bool flagged = false) const;
  /// Such as "T/T_{pc} = 1.08", for a key.
  [[nodiscard]] std::string label_of(const EnsembleResult& ensemble) const;
  /// The codes of the doubts that taint this topic in any of the ensembles.
  [[nodiscard]] std::set<std::string> doubts(Topic topic) const;
};

/// The axis is T in MeV if the analysis was asked for it, or T/T_pc where a table gives it. Otherwise it is β, or K if
/// β is unknown or K alone varies.
std::vector<Scan> group_into_scans(std::span<const EnsembleResult> results);

}  // namespace fugacity
