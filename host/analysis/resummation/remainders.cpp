#include "host/analysis/resummation/remainders.hpp"

#include <algorithm>
#include <cmath>

#include "host/analysis/ensembles/spacings.hpp"
#include "host/analysis/taylor/taylor_method.hpp"
#include "host/products/box_ratios.hpp"
#include "host/products/phase_moments.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

constexpr int kNodes = kRatioMus.size();
constexpr int kNodesPerPoint = 4;

/// [derivative][node]: the weights that give a remainder at `mu` from the nearest nodes. It is taken as μ⁴ times a
/// cubic in μ².
Rows interpolation_weights(double mu) {
  const auto above = static_cast<int>(std::ranges::lower_bound(kRatioMus, mu) - kRatioMus.begin());
  const int first = std::clamp(above - kNodesPerPoint / 2, 0, kNodes - kNodesPerPoint);
  Rows weights(kPressureDerivatives, std::vector<double>(kNodes));
  for (int node = first; node < first + kNodesPerPoint; ++node) {
    // A Lagrange polynomial with its two derivatives by μ. Its roots are the other nodes, and 0 twice.
    std::vector<double> roots{0, 0};
    for (int other = first; other < first + kNodesPerPoint; ++other) {
      if (other != node) roots.push_back(kRatioMus.at(other));
    }
    std::array<double, kPressureDerivatives> p{1, 0, 0};
    for (const double root : roots) {
      const double factor = (mu - root) * (mu + root);
      p = {p[0] * factor, p[1] * factor + 2 * mu * p[0], p[2] * factor + 4 * mu * p[1] + 2 * p[0]};
      for (double& part : p) part /= (kRatioMus.at(node) - root) * (kRatioMus.at(node) + root);
    }
    for (int derivative = 0; derivative < kPressureDerivatives; ++derivative)
      weights[derivative][node] = p.at(derivative);
  }
  return weights;
}

/// The ratios about the ensemble's centres in place of the configuration's own.
std::vector<double> recentred_ratios(const Measurement& measurement, const BoxMoments& boxes,
                                     const WindowCumulants& cumulants) {
  const int dynamical = measurement.quark.dynamical_strange() > 0 ? 2 : 1;
  std::vector<double> shifts;  // The shift of F at one site, for each node.
  for (const double mu : kRatioMus) {
    const std::vector<double> powers = mu_powers(mu, measurement.extents, boxes.order);
    double& shift = shifts.emplace_back();
    for (int i = 0; i < dynamical * boxes.order; ++i)
      shift += (boxes.centres[i] - cumulants.centres()[i]) * powers[i % boxes.order + 1];
  }
  std::vector<double> ratios;
  for (int shape = 0; shape < cumulants.shapes().size(); ++shape) {
    for (int node = 0; node < kNodes; ++node)
      ratios.push_back(boxes.ratios[shape][node] * std::exp(cumulants.shapes().volume(shape) * shifts[node]));
  }
  return ratios;
}

}  // namespace

Remainders::Remainders(std::span<const Measurement> configurations, const WindowedEnsemble& windowed,
                       std::span<const Coefficient> coefficients, std::span<const double> mus)
    : cumulants_(windowed.cumulants()),
      per_free_energy_(pressure_per_ln_z(configurations.front().couplings()) * cumulants_.extents().spatial_volume()),
      sums_(static_cast<std::size_t>(cumulants_.shapes().size()) * kNodes + 1) {
  for (const Measurement& measurement : configurations) {
    std::vector<double>& row = rows_.emplace_back(sums_.size());
    if (!measurement.boxes || !has_ratios(measurement, cumulants_.algebra().order())) continue;
    std::ranges::copy(recentred_ratios(measurement, *measurement.boxes, cumulants_), row.begin());
    row.back() = 1;
    for (double& entry : row) entry *= cumulants_.weights()[rows_.size() - 1];
    std::ranges::transform(sums_, row, sums_.begin(), std::plus{});
  }
  for (const double mu : kRatioMus)
    series_weights_.push_back(windowed.term_weights(summed_form(coefficients, CoefficientKind::quark, 0, mu)));
  for (const double mu : mus) std::ranges::move(interpolation_weights(mu), std::back_inserter(interpolation_));
}

CumulantTable Remainders::without(Omission omission) const {
  std::vector<double> free_energies = sums_;
  for (const std::vector<double>& row : std::span(rows_).subspan(omission.first, omission.count))
    std::ranges::transform(free_energies, row, free_energies.begin(), std::minus{});
  const double count = free_energies.back();
  for (double& entry : free_energies) entry = entry / count > 0 ? std::log(entry / count) : kUndefined;

  const CumulantTable series = cumulants_.without(omission);
  CumulantTable table(cumulants_.largest_window() + 1, std::vector<double>(interpolation_.size()));
  for (int window = 1; window <= cumulants_.largest_window(); ++window) {
    for (int node = 0; node < kNodes; ++node) {
      double remainder = -inner(series[window], series_weights_[node]);
      for (const auto& [shape, weight] : cumulants_.shapes().parts_of(window))
        remainder += per_free_energy_ * weight * free_energies[shape * kNodes + node];
      for (std::size_t result = 0; result < interpolation_.size(); ++result) {
        if (const double weight = interpolation_[result][node]; weight != 0)
          table[window][result] += weight * remainder;
      }
    }
  }
  return table;
}

}  // namespace fugacity
