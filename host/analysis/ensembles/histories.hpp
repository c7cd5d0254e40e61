// Quantities configuration by configuration, chain after chain.
#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "host/analysis/ensembles/ensemble.hpp"
#include "host/statistics/autocorrelation.hpp"

namespace fugacity {

struct History {
  std::string name;
  std::vector<double> values;
  Autocorrelation autocorrelation;  ///< With weights, that of the weighted mean.
};

/// The places of the gauge observables among the histories of an ensemble. Only an anisotropic one has the last two.
enum GaugeHistory {
  plaquette_history,
  rectangle_history,
  polyakov_real_history,
  polyakov_imaginary_history,
  plaquette_space_history,
  plaquette_time_history
};

/// The histories of the gauge observables, in the order of GaugeHistory.
std::vector<History> gauge_histories(const Ensemble& ensemble);

/// A history with the autocorrelation of its weighted mean, from one value for each configuration.
History make_history(std::string name, std::vector<double> values, const Ensemble& ensemble);

}  // namespace fugacity
