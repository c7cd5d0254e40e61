// The fluctuations of flavours and of conserved charges in an ensemble.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "host/products/flavour_series.hpp"
#include "host/statistics/estimate.hpp"

namespace fugacity {

struct FlaggedEstimate {
  std::string name;
  Estimate estimate;
  /// "unresolved" if a denominator is within three errors of 0, and "truncation" by AlongLine::is_truncated.
  std::vector<std::string> flags{};
};

struct LineResults {
  std::optional<double> charge_ratio;                                     ///< n_Q / n_B, or empty for μ_Q = μ_S = 0.
  std::vector<std::pair<int, FlaggedEstimate>> coefficients{};            ///< Each with its power of μ_B / T.
  std::vector<std::pair<double, std::vector<FlaggedEstimate>>> points{};  ///< The values at each μ_B / T.
};

/// At imaginary μ there are only the susceptibilities, and those of odd order are imaginary parts.
struct Fluctuations {
  std::map<Powers, Estimate> by_flavour;  ///< χ^{uds}
  std::map<Powers, Estimate> by_charge;   ///< χ^{BQS}
  std::vector<FlaggedEstimate> ratios;
  std::vector<LineResults> lines;
};

}  // namespace fugacity
