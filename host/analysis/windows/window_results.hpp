// What an analysis says about the windows of an ensemble.
#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "cuda/api/extents.hpp"
#include "host/statistics/estimate.hpp"

namespace fugacity {

/// How results state a window: the longest spatial extent stands for the whole volume, which is 0 here.
inline int window_side(int window, const Extents& extents) {
  return window > 0 ? window : std::max({extents[0], extents[1], extents[2]});
}

/// One joint cumulant of the light traces, as it enters c_n or the density's derivative of its order.
struct TermResult {
  std::string name;  ///< Such as "D1^2 D2".
  std::string coefficient;
  int window = 0;  ///< The longest spatial extent stands for the whole volume.
  Estimate value;  ///< The term with its tail. The error is statistical alone.
  double tail = 0;
  double truncation = 0;
};

struct CoefficientWindows {
  int window = 0;         ///< The largest window among the coefficient's terms.
  double truncation = 0;  ///< The uncertainty of the tails. It is part of the coefficient's error, in quadrature.
  Estimate whole_volume;
  /// The coefficient for windows from 1 on, with the same window for every term and no tail.
  std::vector<Estimate> by_window;
  /// "long_range": no window holds enough of a term with three factors or more. "disagreement": the whole volume
  /// differs by more than three errors. "fixed": the error leaves out the tail.
  std::vector<std::string> flags;
  /// The error that chains of 2, 4, 8 … times the length would give, over the present one.
  std::vector<double> error_forecast;

  double tail = 0;  ///< What the estimated tails add to the coefficient.

  /// How many times as long the chains must be for this share of the present error.
  [[nodiscard]] double lengthening_for(double share) const;
};

/// error² = statistical² + shift².
struct ErrorParts {
  double statistical = 0;
  /// The truncation, with the sign of the tail. All tails come from one profile, so the shifts of all coefficients and
  /// ensembles count as fully correlated.
  double shift = 0;
};

/// The decay of the correlations between densities.
struct Decay {
  double length = 0;   ///< ξ in lattice spacings.
  double longest = 0;  ///< The upper bound of ξ, at one standard deviation.
};

/// The equation of state at one μ, with the measured traces summed to all orders.
struct ResummedPoint {
  double mu = 0;  ///< μ_q / T.
  Estimate delta_p;
  Estimate n_q;
  Estimate chi_q;
  Estimate remainder;                ///< What Δp / T⁴ has beyond the Taylor series.
  int window = 0;                    ///< The window of the remainder.
  std::vector<std::string> flags{};  ///< Why the point is not to be trusted. docs/equation-of-state.md lists them.
};

struct WindowResults {
  int configurations = 0;                                  ///< How many had densities; 0 if no windows were tried.
  double correlation_length = kUndefined;                  ///< In lattice spacings.
  std::map<std::string, CoefficientWindows> coefficients;  ///< By Coefficient::name.
  std::vector<TermResult> terms;
  std::optional<Decay> decay{};  ///< `correlation_length` with its upper bound.
  std::vector<ResummedPoint> resummed{};

  [[nodiscard]] ErrorParts split_error(const std::string& coefficient, double error) const;
};

}  // namespace fugacity
