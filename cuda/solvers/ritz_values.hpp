// What the coefficients of conjugate gradients reveal of the spectrum.
#pragma once

#include <span>
#include <utility>

namespace fugacity {

/// One iteration: x += α p, and then p = r + β p.
struct ConjugateStep {
  double alpha;
  double beta;
};

/// The smallest and largest eigenvalue of the Lanczos matrix. They approach the operator's extreme eigenvalues from
/// within.
std::pair<double, double> extreme_ritz_values(std::span<const ConjugateStep> steps);

}  // namespace fugacity
