// The table of the Taylor coefficients, with their error budget and the time that smaller errors would take.
#pragma once

#include "host/output/presentation.hpp"

namespace fugacity {

ResultTable coefficient_table(const EnsembleResult& result);

}  // namespace fugacity
