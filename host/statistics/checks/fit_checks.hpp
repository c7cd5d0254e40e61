// Whether the data support a fit over a range of distances.
#pragma once

#include <vector>

#include "host/diagnostics/diagnostics.hpp"
#include "host/statistics/sampling.hpp"

namespace fugacity {

/// What to divide the residuals of `points` by. Errors from a few bins scatter so much that a fit would follow them, so
/// these are the errors of single samples, with one common factor for the autocorrelation. An error that would be 0 is
/// undefined.
std::vector<double> fit_errors(const Sampling& sampling, const Sampling::Analysis& points);

struct FitOutcome {
  Resampled value;
  double chi2_per_dof = kUndefined;
  int dof = 0;
  Estimate range_shift{kUndefined, std::nullopt};  ///< The change of the value if the range begins later.
};

/// Why the value is not to be trusted, or nothing. The value must have an error.
Remark doubt_about_fit(const FitOutcome& fit);

/// The remark for Estimate::shortfall, or nothing if it is 0.
Remark shortfall_remark(int shortfall);

}  // namespace fugacity
