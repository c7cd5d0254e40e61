#include "host/analysis/scale/scale_chain.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace fugacity {

namespace {

FittedValue quark_mass_at(const TransitionLinePoint& point, QuarkMass mass) {
  if (mass == QuarkMass::kappa) return {bare_quark_mass(point.kt.estimate, point.kc.estimate), 0, point.kc.remark};
  return mass == QuarkMass::mps2 ? product_of(1, {{point.pseudoscalar, 2}}) : point.awi;
}

/// The spacing in time is `factor` times a member of the scale to this power.
FittedValue chiral_temperature(std::span<const ChiralScale> scale, FittedValue ChiralScale::*member, double factor,
                               double exponent, const ChiralVariant& variant) {
  std::map<double, Estimate> spacings;
  Remark inherited;
  for (const ChiralScale& row : scale) {
    const FittedValue& own = row.*member;
    if (!own.exists()) continue;
    spacings[row.beta] = own.estimate.to_the(exponent).times(factor);
    if (inherited.empty()) inherited = own.remark.at(fmt::format("the scale at beta = {}", row.beta));
  }
  if (spacings.empty()) return {};
  try {
    FittedValue found = temperature_at(spacings, variant.limit.o4.beta_ct, variant.selection.time_extent,
                                       member == &ChiralScale::r0 ? "r_0" : "m_V");
    found.remark = joined_remarks({found.remark, inherited});
    return found;
  } catch (const InputError& error) {
    return {.remark = {Code::no_fit, error.what()}};
  }
}

void add_chiral_fits(ScaleChain& chain, int time_extent, double spacing_ratio, QuarkMass mass) {
  // The paper's longer ranges end there.
  constexpr double kHeaviestRatio = 0.95;
  std::vector<TransitionPoint> points;
  std::vector<Remark> remarks;
  for (const TransitionLinePoint& point : chain.line) {
    const FittedValue h = quark_mass_at(point, mass);
    if (point.time_extent != time_extent || !(h.estimate.value > 0 && h.estimate.error > 0.0) ||
        !(point.ratio.estimate.value <= kHeaviestRatio))
      continue;
    points.push_back({point.beta, h.estimate});
    const Remark own = joined_remarks({point.kt.remark, h.remark}).at(fmt::format("at beta = {}", point.beta));
    remarks.push_back(remarks.empty() || remarks.back().empty() ? own : remarks.back());
  }
  for (const std::size_t fewest : {2, 3}) {
    if (points.size() < fewest) return;
    try {
      ChiralVariant variant{{time_extent, mass, {points.front().beta, points.back().beta}},
                            fits_through(points, remarks[points.size() - 1])};
      const FittedValue mev =
          chiral_temperature(chain.chiral_scale, &ChiralScale::vector, 1 / (spacing_ratio * kRhoMassInMev), 1, variant);
      const FittedValue times_r0 =
          chiral_temperature(chain.chiral_scale, &ChiralScale::r0, 1 / spacing_ratio, -1, variant);
      variant.limit.tc = {mev.estimate, times_r0.estimate,
                          joined_remarks({variant.limit.o4.remark, mev.remark, times_r0.remark})};
      chain.chiral_fits.push_back(variant);
    } catch (const InputError& error) {
      chain.notes.add({Code::no_chiral_fit, time_extent, name_of(mass), error.what()});
    }
    points.pop_back();
  }
}

}  // namespace

ScaleChain::ScaleChain(std::span<const EnsembleResult> results) : transitions(find_transitions(results)) {
  try {
    cold.emplace(results);
  } catch (const InputError& error) {
    obstacle = {Code::no_scale, error.what()};
    notes.add(obstacle);
    return;
  }
  line = transition_line(transitions, *cold);
  for (const auto& [beta, points] : cold->spectrum().points) {
    chiral_scale.push_back({beta, cold->critical_kappa(beta), cold->in_chiral_limit(Cold::vector, beta),
                            product_of(1, {{cold->in_chiral_limit(Cold::inverse_r0, beta), -1}})});
  }
  for (const TransitionLinePoint& point : line) {
    if (!pseudocritical.empty() && pseudocritical.back().time_extent == point.time_extent) continue;
    pseudocritical.push_back(fit_pseudocritical(line, point.time_extent));
    for (const QuarkMass mass : {QuarkMass::kappa, QuarkMass::mps2, QuarkMass::awi})
      add_chiral_fits(*this, point.time_extent, cold->spacing_ratio(), mass);
  }
}

FittedValue ScaleChain::pseudocritical_at(double ratio, int time_extent) const {
  const auto best = std::ranges::max_element(pseudocritical, {}, [&](const PseudocriticalFit& fit) {
    return std::tuple(fit.outcome.has_value(), fit.time_extent == time_extent, fit.points);
  });
  return best == pseudocritical.end() ? FittedValue{.remark = {Code::no_peak, "no scan in K has a peak"}}
                                      : best->at(ratio);
}

}  // namespace fugacity
