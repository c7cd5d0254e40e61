#include "host/model/probing_scheme.hpp"

#include <cmath>

#include "host/statistics/estimate.hpp"

namespace fugacity {

double ProbingScheme::noise_variance(std::span<const double> replicas) const {
  if (is_exact()) return 0;
  const auto count = static_cast<double>(replicas.size());
  double centre = 0;
  for (const double replica : replicas) centre += (1 / count) * replica;
  double squares = 0;
  for (const double replica : replicas) squares += std::pow(replica - centre, 2);
  return count > 1 ? squares / (count * (count - 1)) : kUndefined;
}

}  // namespace fugacity
