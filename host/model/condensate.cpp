#include "host/model/condensate.hpp"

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

double CondensateData::noise_variance() const {
  std::vector<double> traces;
  for (const ScalarTraces& replica : replicas) traces.push_back(replica.inverse);
  return scheme.noise_variance(traces);
}

}  // namespace fugacity
