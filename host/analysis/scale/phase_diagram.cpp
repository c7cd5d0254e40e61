#include "host/analysis/scale/phase_diagram.hpp"

#include <algorithm>
#include <cmath>

#include "host/statistics/fits.hpp"

namespace fugacity {

std::vector<std::pair<double, double>> isotherm(const ScaleChain& chain, double t_over_tpc, int time_extent) {
  std::vector<std::pair<double, double>> curve;
  if (!chain.cold) return curve;
  const Spectrum& spectrum = chain.cold->spectrum();
  for (const double ratio : kDiagramRatios) {
    const double wanted = std::log(t_over_tpc * chain.pseudocritical_at(ratio, time_extent).estimate.value);
    std::vector<double> betas;
    std::vector<double> kappas;
    std::vector<double> temperatures;  // ln T/m_V
    for (const auto& [beta, points] : spectrum.points) {
      const LinePoint point = constant_physics(points, ratio);
      if (std::isnan(point.kappa.value)) continue;
      betas.push_back(beta);
      kappas.push_back(point.kappa.value);
      temperatures.push_back(-std::log(time_extent * point.vector.value));
    }
    if (betas.size() < 2 || !(temperatures.front() < wanted && wanted <= temperatures.back())) continue;
    const double beta = rising_root([&](double b) { return spline_value(betas, temperatures, b) - wanted; },
                                    betas.front(), betas.back());
    curve.emplace_back(beta, spline_value(betas, kappas, beta));
  }
  return curve;
}

}  // namespace fugacity
