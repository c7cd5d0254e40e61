// The integral of the derivatives of ln Z along a smooth path through the couplings.
#pragma once

#include <span>
#include <vector>

#include "host/statistics/interpolation/piecewise_cubic.hpp"

namespace fugacity {

/// ∫ Σ_b slope_b(t) db/dt dt, where each coupling b and each slope is interpolated in the parameter t by itself.
class PathIntegral {
 public:
  /// `couplings` and `slopes` are [node][coupling], and the `places` t of the nodes rise strictly.
  PathIntegral(std::span<const double> places, std::span<const std::vector<double>> couplings,
               std::span<const std::vector<double>> slopes, Interpolation of_couplings, Interpolation of_slopes);

  /// The integral from the first node to t, with its derivatives by t.
  [[nodiscard]] Jet at(double t) const;

 private:
  [[nodiscard]] double within_piece(double from, double to) const;

  struct Term {
    PiecewiseCubic coupling;
    PiecewiseCubic slope;
  };
  std::vector<Term> terms_;  ///< One for each coupling that changes.
  std::vector<double> places_;
  std::vector<double> at_nodes_;
};

}  // namespace fugacity
