#include "host/model/observable.hpp"

#include <algorithm>

namespace fugacity {

bool holds_observables(const Measurement& measurement) {
  return std::ranges::any_of(observables(), [&](const Observable* each) { return each->is_in(measurement); });
}

}  // namespace fugacity
