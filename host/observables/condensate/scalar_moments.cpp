#include "host/observables/condensate/scalar_moments.hpp"

#include <algorithm>

#include "host/products/box_moments.hpp"
#include "host/products/box_sums.hpp"
#include "host/products/reachable_order.hpp"

namespace fugacity {
namespace {

/// The number of density fields, which come in the order of the members of ScalarSums.
constexpr int kScalarFields = 6;
using ScalarFields = std::array<std::vector<double>, kScalarFields>;

std::vector<double> mean_over_boxes(std::span<const CornerSums> fields, const Extents& extents,
                                    std::span<const Sides> orientations) {
  std::vector<double> means(kScalarMoments);
  ScalarFields line;
  line.fill(std::vector<double>(extents[0]));
  for (const Sides& sides : orientations) {
    for (int start = 0; start < extents[1] * extents[2]; ++start) {
      for (int k = 0; k < kScalarFields; ++k)
        fields[k].along_line(sides, start % extents[1], start / extents[1], line.at(k).data());
      for (int x = 0; x < extents[0]; ++x) {
        const ScalarSums box{{line[0][x], line[1][x]}, line[2][x], {line[3][x], line[4][x]}, line[5][x]};
        std::ranges::transform(means, box.moments(), means.begin(), std::plus{});
      }
    }
  }
  for (double& mean : means) mean /= static_cast<double>(orientations.size()) * extents.spatial_volume();
  return means;
}

}  // namespace

std::array<double, kScalarMoments> ScalarSums::moments() const {
  const double mean_c = (c[0] + c[1]) / 2;
  const double mean_b1 = (b1[0] + b1[1]) / 2;
  const double b1_b1 = b1[0] * b1[1];
  return {mean_c, c[0] * c[1], c1, mean_b1, b2, b1_b1, mean_c * mean_b1, mean_c * b2, mean_c * b1_b1, c1 * mean_b1};
}

// ⟨C⟩ at μ is ⟨C(μ) R(μ)⟩ / ⟨R(μ)⟩, with the determinant ratio R = 1 + i B_1 μ + (B_2 - B_1²) μ² / 2.
std::array<double, kScalarCumulants> scalar_cumulants(std::span<const double> means, bool is_even) {
  using enum scalar_moment::Index;
  const double variance = means[c_c] - means[c] * means[c];
  if (means.size() == kVarianceMoments) return {variance, 0, 0};
  const auto with_c = [&](scalar_moment::Index product, scalar_moment::Index factor) {
    return means[product] - means[c] * means[factor];
  };
  const double mean_b1 = is_even ? 0 : means[b1];
  return {variance, with_c(c_b2, b2) - 2 * (means[c1_b1] - means[c1] * mean_b1),
          2 * mean_b1 * with_c(c_b1, b1) - with_c(c_b1_b1, b1_b1)};
}

std::vector<std::vector<double>> scalar_box_moments(const Measurement& measurement, Flavour flavour) {
  const auto& data = measurement.condensate[flavour];
  if (data.densities.size() != data.replicas.size() || std::ssize(data.replicas) < (data.scheme.is_exact() ? 1 : 2))
    return {};
  const Extents& extents = measurement.extents;
  const int sites = extents.spatial_volume();
  const bool has_derivatives =
      data.scheme.has_derivatives && has_all_densities(measurement) && reachable_order(measurement) >= 2;
  ScalarFields densities;
  densities.fill(std::vector<double>(sites));
  densities[0] = pooled_density(data.densities, 0, 2, 0, sites);
  densities[1] = pooled_density(data.densities, data.scheme.is_exact() ? 0 : 1, 2, 0, sites);
  if (has_derivatives) {
    if (shares_mu(measurement.quark, flavour)) densities[2] = pooled_density(data.densities, 0, 1, 1, sites);
    std::ranges::move(second_order_densities(measurement), densities.begin() + 3);
  }

  const BoxShapes shapes(extents, BoxShapes::largest_window_for(extents));
  const Sides whole{extents[0], extents[1], extents[2]};
  std::vector<CornerSums> fields;
  for (const std::vector<double>& density : densities) fields.emplace_back(density, extents, whole);
  std::vector<std::vector<double>> boxes;
  for (int shape = 0; shape <= shapes.size(); ++shape) {
    boxes.push_back(
        mean_over_boxes(fields, extents, shape < shapes.size() ? shapes.orientations(shape) : std::vector{whole}));
    boxes.back().resize(has_derivatives ? kScalarMoments : kVarianceMoments);
  }
  return boxes;
}

}  // namespace fugacity
