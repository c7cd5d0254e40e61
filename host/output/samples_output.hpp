// What lies behind the estimates of an ensemble, for an analysis of the user's own.
#pragma once

#include "host/analysis/results.hpp"
#include "host/output/formats/record_output.hpp"

namespace fugacity {

/// The result must come from options that keep samples. docs/python.md gives the keys.
Json samples_json(const EnsembleResult& result);

}  // namespace fugacity
