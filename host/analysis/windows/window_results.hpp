// The option for windows, and what an analysis says about them. They lie in the `parts` of its options and results.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "host/statistics/estimate.hpp"

namespace fugacity {

struct WindowOptions {
  std::string window = "auto";  ///< Or "off" for the whole volume, or the side of one cube for every term.

  [[nodiscard]] bool is_off() const { return window == "off"; }
  /// Empty for "auto" and "off". Throws InputError for any other text that is not a number above 0.
  [[nodiscard]] std::optional<int> fixed_side() const;
};

/// One joint cumulant of the light traces, as it enters c_n or the density's derivative of its order.
struct TermResult {
  std::string name;  ///< Such as "D1^2 D2".
  std::string coefficient;
  int window = 0;  ///< The longest spatial extent stands for the whole volume.
  Estimate value;  ///< With the tail. Its error is statistical alone.
  double tail = 0;
  double truncation = 0;
};

struct CoefficientWindows {
  int window = 0;         ///< The largest among its terms.
  double truncation = 0;  ///< It is part of the coefficient's error, in quadrature.
  Estimate whole_volume;
  std::vector<Estimate> by_window;  ///< From 1 on, with the same window for every term and no tail.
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

struct WindowResults {
  int configurations = 0;                                  ///< Those that had densities; 0 if no windows were tried.
  double correlation_length = kUndefined;                  ///< In lattice spacings.
  std::map<std::string, CoefficientWindows> coefficients;  ///< By name.
  std::vector<TermResult> terms;

  [[nodiscard]] ErrorParts split_error(const std::string& coefficient, double error) const;
};

}  // namespace fugacity
