#include "host/model/condensate.hpp"

#include <cmath>

#include "host/statistics/estimate.hpp"

namespace fugacity {

ScalarTraces sum_of(std::span<const ScalarTraces> parts, double factor) {
  ScalarTraces sum;
  for (const ScalarTraces& part : parts) {
    sum.inverse += factor * part.inverse;
    sum.inverse_squared += factor * part.inverse_squared;
    sum.first_derivative += factor * part.first_derivative;
    sum.second_derivative += factor * part.second_derivative;
  }
  return sum;
}

ScalarTraces CondensateData::mean() const { return sum_of(replicas, 1 / static_cast<double>(replicas.size())); }

double CondensateScheme::noise_variance(std::span<const double> replicas) const {
  if (is_exact()) return 0;
  const auto count = static_cast<double>(replicas.size());
  double centre = 0;
  for (const double replica : replicas) centre += (1 / count) * replica;
  double squares = 0;
  for (const double replica : replicas) squares += std::pow(replica - centre, 2);
  return count > 1 ? squares / (count * (count - 1)) : kUndefined;
}

double CondensateData::noise_variance() const {
  std::vector<double> traces;
  for (const ScalarTraces& replica : replicas) traces.push_back(replica.inverse);
  return scheme.noise_variance(traces);
}

}  // namespace fugacity
