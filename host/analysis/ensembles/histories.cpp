#include "host/analysis/ensembles/histories.hpp"

namespace fugacity {

std::vector<History> gauge_histories(const Ensemble& ensemble) {
  const auto history = [&](const char* name, double (*of)(const GaugeObservables&)) {
    std::vector<double> values(ensemble.configurations.size());
    std::ranges::transform(ensemble.configurations, values.begin(), of, &Measurement::gauge);
    return make_history(name, std::move(values), ensemble);
  };
  return {history("plaquette", [](const GaugeObservables& gauge) { return gauge.plaquette; }),
          history("rectangle", [](const GaugeObservables& gauge) { return gauge.rectangle; }),
          history("polyakov_real", [](const GaugeObservables& gauge) { return gauge.polyakov.real(); }),
          history("polyakov_imaginary", [](const GaugeObservables& gauge) { return gauge.polyakov.imag(); })};
}

History make_history(std::string name, std::vector<double> values, const Ensemble& ensemble) {
  Autocorrelation autocorrelation = gamma_method(values, ensemble.chain_lengths);
  return {std::move(name), std::move(values), std::move(autocorrelation)};
}

}  // namespace fugacity
