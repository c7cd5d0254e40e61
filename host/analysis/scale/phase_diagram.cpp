#include "host/analysis/scale/phase_diagram.hpp"

#include <cmath>

#include "host/statistics/fits.hpp"

namespace fugacity {

std::vector<std::pair<double, double>> isotherm(const ScaleChain& chain, std::span<const ConstantPhysicsLine> lines,
                                                double t_over_tpc, int time_extent) {
  const double spacing_ratio = chain.cold ? chain.cold->spacing_ratio() : 1;
  std::vector<std::pair<double, double>> curve;
  for (const ConstantPhysicsLine& line : lines) {
    const double wanted = std::log(t_over_tpc * chain.pseudocritical_at(line.ratio, time_extent).estimate.value);
    std::vector<double> betas;
    std::vector<double> kappas;
    std::vector<double> temperatures;  // ln T/m_V
    for (const ConstantPhysicsPoint& entry : line.points) {
      if (std::isnan(entry.point.kappa.value)) continue;
      betas.push_back(entry.beta);
      kappas.push_back(entry.point.kappa.value);
      temperatures.push_back(-std::log(time_extent / spacing_ratio * entry.point.vector.value));
    }
    if (betas.size() < 2 || !(temperatures.front() < wanted && wanted <= temperatures.back())) continue;
    const double beta = rising_root([&](double b) { return spline_value(betas, temperatures, b) - wanted; },
                                    betas.front(), betas.back());
    curve.emplace_back(beta, spline_value(betas, kappas, beta));
  }
  return curve;
}

PhaseDiagram phase_diagram_of(const ScaleChain& chain) {
  PhaseDiagram diagram;
  if (!chain.cold) return diagram;
  for (const double ratio : kDiagramRatios)
    diagram.lines.push_back(constant_physics_line(chain.cold->spectrum(), ratio, 1));
  for (const PseudocriticalFit& fit : chain.pseudocritical) {
    for (const double level : kDiagramTemperatures)
      diagram.isotherms[fit.time_extent][level] = isotherm(chain, diagram.lines, level, fit.time_extent);
  }
  return diagram;
}

}  // namespace fugacity
