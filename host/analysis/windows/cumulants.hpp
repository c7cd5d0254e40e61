// The joint cumulants of the traces of an ensemble, from the sets of points that fit into each window. A window is a
// spatial cube of some side. Leaving out the sets of points that do not fit into it is a cut of the connected
// correlators by distance, as in cluster-decomposition error reduction.
#pragma once

#include <span>
#include <vector>

#include "host/products/box_shapes.hpp"
#include "host/products/trace_algebra.hpp"
#include "host/statistics/control_variates.hpp"
#include "host/statistics/jackknife.hpp"
#include "host/statistics/sample_weights.hpp"

namespace fugacity {

/// [window][term] of ln ⟨exp Σ t_n D_n⟩, scaled to the whole lattice. Window 0 is empty, and the last row is the whole
/// volume. Only the terms of two factors or more mean anything.
using CumulantTable = std::vector<Polynomial>;

/// A table with its fluctuations.
struct CumulantSamples {
  Extents extents;
  CumulantTable central;
  std::span<const CumulantTable> effects;  ///< To first order the table fluctuates like their mean, which is 0.
  std::span<const int> chain_lengths;
  int with_boxes;              ///< How many of the configurations have boxes.
  double inverse_temperature;  ///< 1 / T, in the spatial spacings that measure the windows.

  [[nodiscard]] int largest_window() const { return static_cast<int>(central.size()) - 2; }
};

/// Adds up the boxes of each window. `of_shapes` is [shape][term], and ends with the whole volume.
CumulantTable table_of_windows(const BoxShapes& shapes, const Extents& extents, std::vector<Polynomial> of_shapes);

/// Whether windows up to this order can use the measurement.
inline bool has_boxes(const Measurement& measurement, int order) {
  return measurement.boxes && measurement.boxes->order >= order;
}

class WindowCumulants {
 public:
  /// The windows come from the configurations that have boxes, of which there must be one, and the whole volume from
  /// all.
  WindowCumulants(std::span<const Measurement> configurations, int order, SampleWeights weights = {});

  [[nodiscard]] const TraceAlgebra& algebra() const { return algebra_; }
  [[nodiscard]] const Extents& extents() const { return extents_; }
  [[nodiscard]] const BoxShapes& shapes() const { return shapes_; }
  /// As BoxMoments::centres. The single traces of a table are those of the densities less these.
  [[nodiscard]] std::span<const double> centres() const { return centres_; }
  [[nodiscard]] const SampleWeights& weights() const { return weights_; }
  [[nodiscard]] int largest_window() const { return largest_window_; }
  /// The row of a CumulantTable that holds the whole volume.
  [[nodiscard]] int whole_volume() const { return largest_window_ + 1; }
  [[nodiscard]] int configurations() const { return static_cast<int>(rows_.size()); }

  [[nodiscard]] CumulantTable without(Omission omission) const;
  /// One table for each configuration. To first order the cumulants fluctuate like their mean, which is 0.
  [[nodiscard]] std::vector<CumulantTable> effects() const;

 private:
  /// The mean moments of each shape, and last those of the whole volume.
  [[nodiscard]] std::vector<Polynomial> moments_without(Omission omission) const;

  TraceAlgebra algebra_;
  Extents extents_;
  int largest_window_;
  BoxShapes shapes_;
  std::vector<double> centres_;
  SampleWeights weights_;
  /// [configuration][shape, and last the whole volume][term], about common centres and times the weight. Missing
  /// boxes are all zero, so the constant terms add up the weights.
  Rows rows_;
  std::vector<double> sums_;
};

}  // namespace fugacity
