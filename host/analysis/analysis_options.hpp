// The options of an analysis by their names.
#pragma once

#include "host/analysis/results.hpp"
#include "host/settings/option.hpp"

namespace fugacity {

/// The values in a list of numbers and of ranges FIRST:LAST:STEP. Throws InputError, which names the setting, for other
/// text. A range ends once the list is longer than kMostListItems, which the caller must refuse.
std::vector<double> numbers_and_ranges(const std::string& list, std::string_view setting);

/// The options that concern one observable, and write into `options`. Those of Topic::gauge bear on all errors.
Options options_of(Topic topic, AnalysisOptions& options);

/// The options that turn lattice units into MeV.
Options options_of(TemperatureOptions& mev);

}  // namespace fugacity
