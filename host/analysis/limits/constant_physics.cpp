#include "host/analysis/limits/constant_physics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "host/analysis/limits/scan_families.hpp"
#include "host/model/gauge_actions.hpp"
#include "host/statistics/fits.hpp"

namespace fugacity {
namespace {

/// m_PS/m_V of each ensemble. Empty unless the cold lattices give it for all.
std::vector<Estimate> mass_ratios_of(std::span<const Couplings> all, const std::optional<ColdLattices>& cold) {
  std::vector<Estimate> ratios;
  for (const Couplings& own : all) {
    if (!cold || !own.beta || !cold->describes(own)) return {};
    const FittedValue square = cold->at(Cold::ratio_squared, *own.beta, {own.quark.kappa, 0.0});
    if (!(square.estimate.value > 0)) return {};
    ratios.push_back(square.total().to_the(0.5));
  }
  return ratios;
}

Remark unequal_mass_ratios(std::span<const Estimate> ratios) {
  constexpr double kTuning = 0.02;
  for (const Estimate& a : ratios) {
    for (const Estimate& b : ratios) {
      if (b.value - a.value > kTuning + 3 * std::hypot(a.error.value_or(0), b.error.value_or(0)))
        return {Code::not_one_line, fmt::format("m_PS/m_V is both {} and {}", bracket_text(a), bracket_text(b))};
    }
  }
  return {};
}

Remark unequal_at_one_beta(std::span<const Couplings> all) {
  constexpr double kRoundedKappa = 1e-5;
  for (const Couplings& a : all) {
    for (const Couplings& b : all) {
      if (!a.beta || a.beta != b.beta) continue;
      const QuarkAction one = a.sea.value_or(a.quark);
      const QuarkAction other = b.sea.value_or(b.quark);
      for (const auto& [name, first, second, tolerance] :
           {std::tuple{"K", a.quark.kappa, b.quark.kappa, kRoundedKappa},
            {"the sea's K", one.kappa, other.kappa, kRoundedKappa},
            {"K_s", one.kappa_strange, other.kappa_strange, kRoundedKappa},
            {"c_SW", one.csw, other.csw, kRoundedClover}}) {
        if (second - first > tolerance)
          return {Code::not_one_line, fmt::format("at beta = {}, {} is both {} and {}", *a.beta, name, first, second)};
      }
    }
  }
  return {};
}

/// Compares each K with the spline through those of one scan, whose error is its distance from a straight line.
Remark off_curve_of(std::span<const Couplings> scan, std::span<const Couplings> all) {
  constexpr double kTuning = 3e-4;
  std::map<double, double> curve;
  for (const Couplings& own : scan) {
    if (own.beta) curve[*own.beta] = own.quark.kappa;
  }
  if (curve.size() < 3) return {};
  std::vector<double> betas;
  std::vector<double> kappas;
  for (const auto& [beta, kappa] : curve) {
    betas.push_back(beta);
    kappas.push_back(kappa);
  }
  for (const Couplings& own : all) {
    if (!own.beta || *own.beta <= betas.front() || *own.beta >= betas.back()) continue;
    const double expected = spline_value(betas, kappas, *own.beta);
    const std::size_t first = nearest_nodes(betas, *own.beta, 2);
    const double straight =
        spline_value(std::span(betas).subspan(first, 2), std::span(kappas).subspan(first, 2), *own.beta);
    if (std::abs(own.quark.kappa - expected) > kTuning + 2 * std::abs(expected - straight)) {
      return {Code::not_one_line,
              fmt::format("at beta = {}, {} has K = {}, and the scan on {} has {:.6f}", *own.beta,
                          own.extents.to_string(), own.quark.kappa, scan.front().extents.to_string(), expected)};
    }
  }
  return {};
}

}  // namespace

void check_constant_physics(std::span<LatticeScan> scans, std::span<const std::vector<Couplings>> couplings,
                            const std::optional<ColdLattices>& cold) {
  for (std::size_t i = 0; i < scans.size(); ++i) {
    LatticeScan& scan = scans[i];
    if (!scan.action.has_linear_effects) continue;  // Gluons alone have one line.
    std::vector<Couplings> family;
    for (std::size_t k = 0; k < scans.size(); ++k) {
      if (family_differences(scan, scans[k]).empty())
        family.insert(family.end(), couplings[k].begin(), couplings[k].end());
    }
    if (family.size() == couplings[i].size()) continue;
    const std::vector<Estimate> ratios = mass_ratios_of(family, cold);
    if (!ratios.empty()) {
      scan.obstacle = unequal_mass_ratios(ratios);
    } else if (scan.line.empty()) {
      scan.obstacle = unequal_at_one_beta(family);
      if (scan.obstacle.empty()) scan.obstacle = off_curve_of(couplings[i], family);
      scan.doubt = Code::unchecked_line;
    }
  }
}

}  // namespace fugacity
