// What a measurement keeps so that the heavy quarks can have windows: the products of cuda/api/queries/local_lines.hpp.
#pragma once

#include <vector>

#include "cuda/api/queries/local_lines.hpp"
#include "host/model/measurement.hpp"
#include "host/products/box_shapes.hpp"

namespace fugacity {

/// The pairs of Polyakov lines whose spans differ only by an exchange of equally long axes. They have the same
/// expectations.
struct PairClass {
  std::vector<Sides> spans;
  int r2 = 0;
  int displacements = 0;  ///< The number of displacement vectors in the class, with all signs.
};

/// The classes up to r T = 1, where the paper's fits in μ end, and below half of the shortest extent. They are sorted
/// by r², and then by their first span.
std::vector<PairClass> pair_classes(const Extents& extents);

/// The largest window for pairs of Polyakov lines: 2 / T, or 3/8 of the longest extent, beyond which a window gains
/// nothing. 0 if that is below 1.25 / T, which no rule would choose.
int largest_pair_window(const Extents& extents);

/// Measures the lines, and their local products if the measurement has the densities of order 2 and is at μ = 0.
void measure_lines(Engine& engine, const GaugeFixing& fixing, Measurement& measurement);

}  // namespace fugacity
