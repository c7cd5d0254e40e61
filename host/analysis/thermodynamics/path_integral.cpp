#include "host/analysis/thermodynamics/path_integral.hpp"

#include <algorithm>
#include <cmath>

#include "host/support/vectors.hpp"

namespace fugacity {

PathIntegral::PathIntegral(std::span<const double> places, std::span<const std::vector<double>> couplings,
                           std::span<const std::vector<double>> slopes, Interpolation of_couplings,
                           Interpolation of_slopes)
    : places_(places.begin(), places.end()), at_nodes_{0} {
  for (std::size_t k = 0; k < couplings.front().size(); ++k) {
    const auto entry = [k](const std::vector<double>& node) { return node[k]; };
    const std::vector<double> values = transformed(couplings, entry);
    if (std::ranges::min(values) == std::ranges::max(values)) continue;
    terms_.push_back({{places, values, of_couplings}, {places, transformed(slopes, entry), of_slopes}});
  }
  for (std::size_t i = 1; i < places.size(); ++i)
    at_nodes_.push_back(at_nodes_.back() + within_piece(places[i - 1], places[i]));
}

// The integrand has the degree 5, for which Gauss's rule with three points is exact.
double PathIntegral::within_piece(double from, double to) const {
  const double outer = std::sqrt(0.6);
  double sum = 0;
  for (const auto& [place, weight] : {std::pair{-outer, 5.0}, {0.0, 8.0}, {outer, 5.0}}) {
    const double t = std::lerp(from, to, (1 + place) / 2);
    for (const auto& [coupling, slope] : terms_) sum += weight * slope.at(t).value * coupling.at(t).slope;
  }
  return sum * (to - from) / 18;
}

Jet PathIntegral::at(double t) const {
  const std::size_t piece = terms_.front().coupling.piece_at(t);
  Jet integral{at_nodes_[piece] + within_piece(places_[piece], t)};
  for (const Term& term : terms_) {
    const Jet coupling = term.coupling.at(t);
    const Jet slope = term.slope.at(t);
    integral.slope += slope.value * coupling.slope;
    integral.curvature += slope.slope * coupling.slope + slope.value * coupling.curvature;
  }
  return integral;
}

}  // namespace fugacity
