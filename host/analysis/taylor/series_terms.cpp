#include "host/analysis/taylor/series_terms.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fugacity {

double SeriesTerms::sum() const { return std::accumulate(terms.begin(), terms.end(), 0.0); }

bool SeriesTerms::fails_to_fall() const {
  return terms.size() < 2 || std::abs(terms.back()) > std::abs(terms.rbegin()[1]);
}

bool SeriesTerms::is_truncated(double error, double least_omitted) const {
  constexpr double kTolerance = 0.05;
  if (fails_to_fall()) return true;
  const double next = terms.back() == 0 ? 0 : terms.back() * terms.back() / std::abs(terms.rbegin()[1]);
  return std::max(next, least_omitted) > std::max(kTolerance * std::abs(sum()), error);
}

}  // namespace fugacity
