// What `measure` prints of the derivatives of ln det M.
#include <fmt/format.h>

#include <cmath>

#include "host/output/presenters.hpp"

namespace fugacity {

void present_measured_pressure(const Measurement& measurement, JsonAndText& output) {
  for (const Flavour flavour : measurement.quark.measured_flavours()) {
    const PressureData& data = measurement.pressure[flavour];
    if (data.replicas.empty()) continue;
    const auto shown = [&](const char* coupling, double DeterminantSlopes::*slope) {
      const double mean = data.mean().*slope;
      std::vector<double> values;
      for (const DeterminantSlopes& replica : data.replicas) values.push_back(replica.*slope);
      const double error = std::sqrt(data.scheme.noise_variance(values));
      const std::string key = fmt::format("d_ln_det_d_{}{}", coupling, suffix_of(flavour));
      output.json.update({{key, mean}, {key + "_error", error}});
      return estimate_text({mean, error > 0 ? std::optional(error) : std::nullopt});
    };
    const std::string by_kappa = shown("kappa", &DeterminantSlopes::by_kappa);
    const std::string by_csw = shown("csw", &DeterminantSlopes::by_csw);
    output.text += fmt::format("  {}d ln det M / dK = {}, d ln det M / dc_SW = {}\n",
                               flavour == Flavour::light ? "" : "strange ", by_kappa, by_csw);
  }
}

}  // namespace fugacity
