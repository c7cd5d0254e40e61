#include "host/analysis/limits/constant_physics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "host/analysis/limits/quantities.hpp"
#include "host/analysis/limits/scan_families.hpp"
#include "host/model/gauge_actions.hpp"
#include "host/statistics/fits.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

constexpr double kMassRatioTuning = 0.02;  ///< How far m_PS/m_V may stray along one line.
constexpr double kRoundedKappa = 1e-5;

/// The couplings of all ensembles in the family of `scan`, which is one of `scans`.
std::vector<Couplings> couplings_of_family(const LatticeScan& scan, std::span<const LatticeScan> scans,
                                           std::span<const std::vector<Couplings>> couplings) {
  std::vector<Couplings> family;
  for (std::size_t k = 0; k < scans.size(); ++k) {
    if (family_differences(scan, scans[k]).empty())
      family.insert(family.end(), couplings[k].begin(), couplings[k].end());
  }
  return family;
}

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
  for (const Estimate& a : ratios) {
    for (const Estimate& b : ratios) {
      if (b.value - a.value > kMassRatioTuning + 3 * std::hypot(a.error.value_or(0), b.error.value_or(0)))
        return {Code::not_one_line, fmt::format("m_PS/m_V is both {} and {}", bracket_text(a), bracket_text(b))};
    }
  }
  return {};
}

/// Whether there are ratios, and their errors are small enough to tell two lines apart.
bool are_conclusive(std::span<const Estimate> ratios) {
  const auto is_sharp = [](const Estimate& ratio) { return ratio.error && *ratio.error <= kMassRatioTuning; };
  return !ratios.empty() && std::ranges::all_of(ratios, is_sharp);
}

Remark unequal_at_one_beta(std::span<const Couplings> all) {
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
    const std::vector<Couplings> family =
        transformed(couplings_of_family(scan, scans, couplings), &Couplings::dynamical);
    if (family.size() == couplings[i].size()) continue;
    const std::vector<Estimate> ratios = mass_ratios_of(family, cold);
    scan.obstacle = unequal_mass_ratios(ratios);
    if (!scan.obstacle.empty() || !scan.line.empty()) continue;
    // m_PS/m_V says nothing of the mass of a strange quark.
    scan.doubt = remark_if(!are_conclusive(ratios) || family.front().quark.kappa_strange > 0, Code::unchecked_line);
    if (are_conclusive(ratios)) continue;
    scan.obstacle = unequal_at_one_beta(family);
    if (scan.obstacle.empty()) scan.obstacle = off_curve_of(couplings[i], family);
  }
}

Diagnostics drop_unequal_quenched_strange(std::span<LatticeScan> scans,
                                          std::span<const std::vector<Couplings>> couplings) {
  Diagnostics notes;
  for (LatticeScan& scan : scans) {
    std::map<double, double> by_beta;
    for (const Couplings& own : couplings_of_family(scan, scans, couplings)) {
      if (!own.beta || !own.quark.is_strange_quenched) continue;
      const double first = by_beta.emplace(*own.beta, own.quark.kappa_strange).first->second;
      if (std::abs(own.quark.kappa_strange - first) <= kRoundedKappa) continue;
      std::erase_if(scan.series, [](const auto& named) { return named.first.ends_with(kQuenchedStrangeSuffix); });
      notes.add({Code::left_out_of_limits, "the quenched strange quark",
                 fmt::format("at beta = {}, K_s is both {} and {}", *own.beta, first, own.quark.kappa_strange)});
      break;
    }
  }
  return notes;
}

}  // namespace fugacity
