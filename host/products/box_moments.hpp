// From the densities of one configuration to the moments of their sums over boxes.
#pragma once

#include "host/products/box_shapes.hpp"
#include "host/products/trace_algebra.hpp"

namespace fugacity {

/// Whether every replica of every flavour has its densities.
bool has_all_densities(const Measurement& measurement);

/// For each shape, the unbiased estimate of exp Σ_{x in the box} Σ_n t_n (d_n(x) - centre_n), averaged over the box's
/// positions and orientations. The measurement must have all densities, and reach `order`.
BoxMoments box_moments(const Measurement& measurement, int order);

/// Takes out the terms with strange traces. `algebra` is the one that the boxes have.
void keep_light_terms(BoxMoments& boxes, const TraceAlgebra& algebra);

/// The mean of each d_n over the sites, as BoxMoments::centres. It is 0 for the terms that the algebra lacks.
std::vector<double> mean_densities(const Measurement& measurement, const TraceAlgebra& algebra);

/// The moments of box_moments for the whole lattice, with the constant term. It needs no densities.
Polynomial whole_volume_moments(const Measurement& measurement, const TraceAlgebra& algebra,
                                std::span<const double> centres);

}  // namespace fugacity
