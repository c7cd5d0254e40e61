#include "host/analysis/ensembles/histories.hpp"

#include "host/model/gauge_action_value.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {

std::vector<History> gauge_histories(const Ensemble& ensemble) {
  const std::vector<GaugeObservables> fields = transformed(ensemble.configurations, &Measurement::gauge);
  const auto history = [&](const char* name, auto quantity) {
    return make_history(name, transformed(fields, quantity), ensemble);
  };
  std::vector all{history("plaquette", &GaugeObservables::plaquette),
                  history("rectangle", &GaugeObservables::rectangle),
                  history("polyakov_real", [](const GaugeObservables& gauge) { return gauge.polyakov.real(); }),
                  history("polyakov_imaginary", [](const GaugeObservables& gauge) { return gauge.polyakov.imag(); })};
  if (ensemble.parameters.is_anisotropic())
    all.insert(all.end(),
               {history("plaquette_space", spatial_plaquette), history("plaquette_time", temporal_plaquette)});
  return all;
}

History make_history(std::string name, std::vector<double> values, const Ensemble& ensemble) {
  Autocorrelation autocorrelation = gamma_method(ensemble.weights.linearised(values), ensemble.chain_lengths);
  return {std::move(name), std::move(values), std::move(autocorrelation)};
}

}  // namespace fugacity
