#include "cuda/solvers/ritz_values.hpp"

#include <Eigen/Eigenvalues>
#include <cmath>

namespace fugacity {

std::pair<double, double> extreme_ritz_values(std::span<const ConjugateStep> steps) {
  const auto count = static_cast<int>(steps.size());
  Eigen::VectorXd diagonal(count);
  Eigen::VectorXd beside(count - 1);
  for (int j = 0; j < count; ++j) {
    diagonal[j] = 1 / steps[j].alpha + (j > 0 ? steps[j - 1].beta / steps[j - 1].alpha : 0);
    if (j + 1 < count) beside[j] = std::sqrt(steps[j].beta) / steps[j].alpha;
  }
  Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver;
  solver.computeFromTridiagonal(diagonal, beside, Eigen::EigenvaluesOnly);
  return {solver.eigenvalues()[0], solver.eigenvalues()[count - 1]};
}

}  // namespace fugacity
