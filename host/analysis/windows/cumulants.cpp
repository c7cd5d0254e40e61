#include "host/analysis/windows/cumulants.hpp"

#include <algorithm>
#include <utility>

#include "host/products/box_moments.hpp"

namespace fugacity {
namespace {

int common_window(std::span<const Measurement> configurations, int order) {
  int largest = configurations.front().extents.spatial_volume();
  for (const Measurement& measurement : configurations) {
    if (measurement.boxes && has_boxes(measurement, order))
      largest = std::min(largest, measurement.boxes->largest_window);
  }
  return largest;
}

/// Σ t_n times the step from the common centres to those of the boxes, at one site.
Polynomial centre_shift(const BoxMoments& boxes, const TraceAlgebra& algebra, std::span<const double> centres) {
  Polynomial shift(algebra.size());
  for (int flavour = 0; flavour < algebra.flavours(); ++flavour) {
    for (int n = 1; n <= algebra.order(); ++n) {
      if (const std::optional<int> term = algebra.find(Monomial::of(static_cast<Flavour>(flavour), n)))
        shift[*term] = boxes.centres[flavour * boxes.order + n - 1] - centres[flavour * algebra.order() + n - 1];
    }
  }
  return shift;
}

}  // namespace

CumulantTable table_of_windows(const BoxShapes& shapes, const Extents& extents, std::vector<Polynomial> of_shapes) {
  CumulantTable table(shapes.largest_window() + 1, Polynomial(of_shapes.back().size()));
  for (int window = 1; window <= shapes.largest_window(); ++window) {
    for (const auto& [shape, weight] : shapes.parts_of(window)) {
      for (std::size_t term = 0; term < table[window].size(); ++term)
        table[window][term] += extents.spatial_volume() * weight * of_shapes[shape][term];
    }
  }
  table.push_back(std::move(of_shapes.back()));
  return table;
}

WindowCumulants::WindowCumulants(std::span<const Measurement> configurations, int order, SampleWeights weights)
    : algebra_(TraceAlgebra::of(configurations.front(), order)),
      extents_(configurations.front().extents),
      largest_window_(common_window(configurations, order)),
      shapes_(extents_, largest_window_),
      centres_(algebra_.variables()),
      weights_(std::move(weights)),
      sums_(static_cast<std::size_t>(shapes_.size() + 1) * algebra_.size()) {
  for (const Measurement& measurement : configurations)
    std::ranges::transform(centres_, mean_densities(measurement, algebra_), centres_.begin(), std::plus{});
  for (double& centre : centres_) centre /= static_cast<double>(configurations.size());

  for (const Measurement& measurement : configurations) {
    std::vector<double>& row = rows_.emplace_back();
    if (measurement.boxes && has_boxes(measurement, order)) {
      const Polynomial per_site = centre_shift(*measurement.boxes, algebra_, centres_);
      for (int shape = 0; shape < shapes_.size(); ++shape) {
        Polynomial shift = per_site;
        for (double& term : shift) term *= shapes_.volume(shape);
        Polynomial moments{1};
        std::ranges::copy(measurement.boxes->moments[shape], std::back_inserter(moments));
        std::ranges::copy(algebra_.product(algebra_.exponential(shift), moments), std::back_inserter(row));
      }
    }
    row.resize(sums_.size() - algebra_.size());
    std::ranges::copy(whole_volume_moments(measurement, algebra_, centres_), std::back_inserter(row));
    for (double& moment : row) moment *= weights_[rows_.size() - 1];
    std::ranges::transform(sums_, row, sums_.begin(), std::plus{});
  }
}

std::vector<Polynomial> WindowCumulants::moments_without(Omission omission) const {
  std::vector<double> sums = sums_;
  for (const std::vector<double>& row : std::span(rows_).subspan(omission.first, omission.count))
    std::ranges::transform(sums, row, sums.begin(), std::minus{});
  std::vector<Polynomial> moments;
  for (auto first = sums.begin(); first != sums.end(); first += algebra_.size()) {
    for (double& moment : moments.emplace_back(first, first + algebra_.size())) moment /= *first;
  }
  return moments;
}

CumulantTable WindowCumulants::without(Omission omission) const {
  std::vector<Polynomial> polynomials = moments_without(omission);
  for (Polynomial& moments : polynomials) moments = algebra_.logarithm(moments);
  return table_of_windows(shapes_, extents_, std::move(polynomials));
}

// δ ln Z = δZ / Z, where a configuration counts with its share of the weight of those that have the box.
std::vector<CumulantTable> WindowCumulants::effects() const {
  std::vector<Polynomial> inverses = moments_without({});
  for (Polynomial& inverse : inverses) {
    inverse = algebra_.logarithm(inverse);
    for (double& term : inverse) term = -term;
    inverse = algebra_.exponential(inverse);
  }
  std::vector<CumulantTable> all;
  for (const std::vector<double>& row : rows_) {
    std::vector<Polynomial> ratios;
    for (std::size_t first = 0; first < row.size(); first += algebra_.size()) {
      Polynomial& ratio = ratios.emplace_back(algebra_.product(inverses[ratios.size()], std::span(row).subspan(first)));
      ratio.front() = 0;
      for (double& term : ratio) term *= configurations() / sums_[first];
    }
    all.push_back(table_of_windows(shapes_, extents_, std::move(ratios)));
  }
  return all;
}

}  // namespace fugacity
