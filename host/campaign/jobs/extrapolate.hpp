// The limits of stored measurements, as `fugacity extrapolate` takes them.
#pragma once

#include "host/analysis/limits/extrapolation.hpp"
#include "host/campaign/jobs/analyze.hpp"

namespace fugacity {

struct ExtrapolationRequest {
  AnalysisRequest analysis{};  ///< Its paths may also name tables of results.
  ExtrapolationOptions options{};
  std::vector<int> free_gas{};  ///< Values of N_t at which the free gas stands in for measurements.
};

/// The options of `extrapolate`, which write into `request`.
Options options_of(ExtrapolationRequest& request);

/// Analyses the measurements, and takes every limit that they support. Throws InputError, which says what is missing,
/// if they support none.
Extrapolation extrapolate(const ExtrapolationRequest& request);
Extrapolation extrapolate(const ExtrapolationRequest& request, Provenance& provenance);

}  // namespace fugacity
