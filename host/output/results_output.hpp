// The results of an analysis as JSON and as text.
#pragma once

#include <span>

#include "host/analysis/results.hpp"
#include "host/output/formats/record_output.hpp"
#include "host/output/presentation.hpp"

namespace fugacity {

JsonAndText results_output(std::span<const EnsembleResult> results);

void add_tables(const Presentation& presentation, Json& json, std::string& text);

}  // namespace fugacity
