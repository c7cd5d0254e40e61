// The results of an analysis as JSON and as text.
#pragma once

#include <span>

#include "host/analysis/results.hpp"
#include "host/output/formats/record_output.hpp"
#include "host/output/presentation.hpp"

namespace fugacity {

/// The text has all tables.
JsonAndText results_output(std::span<const EnsembleResult> results);
/// The text ends with the Summary. `in_full` puts all other tables before it.
JsonAndText summarized_output(std::span<const EnsembleResult> results, bool in_full);

void add_tables(const Presentation& presentation, Json& json, std::string& text);
/// The table of the peaks of the Polyakov loop's susceptibility.
void add_transitions(std::span<const EnsembleResult> results, Json& json, std::string& text);

}  // namespace fugacity
