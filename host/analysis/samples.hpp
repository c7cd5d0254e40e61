// What lies behind the estimates of an ensemble, for an analysis of the user's own.
#pragma once

#include "host/analysis/results.hpp"

namespace fugacity {

struct Samples {
  /// Values by configuration. The plain mean of each history is its estimate, also with reweighting factors.
  std::map<std::string, std::vector<double>> histories;
  std::map<std::string, std::vector<double>> jackknife;  ///< The estimate without each bin in turn.
  std::vector<std::vector<double>> covariance;           ///< The covariance of the coefficients, in their order.
};

/// The result must come from options that keep samples.
Samples samples_of(const EnsembleResult& result);

}  // namespace fugacity
