// The results of an analysis as JSON and as text.
#pragma once

#include <span>

#include "host/analysis/results.hpp"
#include "host/output/formats/record_output.hpp"

namespace fugacity {

JsonAndText results_output(std::span<const EnsembleResult> results);

}  // namespace fugacity
