// The order that stored traces can give without bias, and what a higher one would take.
#pragma once

#include <span>
#include <string>

#include "host/model/measurement.hpp"

namespace fugacity {

/// The step between the orders that can be analysed: 2 at μ = 0, where the odd orders vanish, and otherwise 1.
inline int order_step(const Measurement& measurement) { return measurement.quark.imaginary_mu == 0 ? 2 : 1; }

/// The highest multiple of order_step for which the measurement has the traces and the replicas. It may be 0.
int reachable_order(const Measurement& measurement);

/// The option of `measure` that sets the replicas of a tier, counted from 0.
std::string replica_option(std::size_t tier);

/// Names the configurations that do not reach `order`, of which there must be one, and the replicas that it needs.
std::string describe_shortfall(std::span<const Measurement> configurations, int order);

}  // namespace fugacity
