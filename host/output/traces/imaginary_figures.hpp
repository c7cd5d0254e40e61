// The figures of the results at imaginary μ.
#pragma once

#include <span>

#include "host/analysis/imaginary/curvature.hpp"
#include "host/analysis/imaginary/imaginary_results.hpp"
#include "host/output/formats/figure.hpp"

namespace fugacity {

std::vector<Figure> imaginary_figures(std::span<const ImaginaryResult> results, std::span<const Curvature> lines);

}  // namespace fugacity
