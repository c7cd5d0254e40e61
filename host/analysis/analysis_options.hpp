// The options of an analysis by their names.
#pragma once

#include "host/analysis/results.hpp"
#include "host/settings/option.hpp"

namespace fugacity {

/// The options that concern one observable, and write into `options`. Those of Topic::gauge bear on all errors.
Options options_of(Topic topic, AnalysisOptions& options);

/// The options that turn lattice units into MeV.
Options options_of(TemperatureOptions& mev);

}  // namespace fugacity
