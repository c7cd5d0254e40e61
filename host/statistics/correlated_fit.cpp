#include "host/statistics/correlated_fit.hpp"

#include <Eigen/Cholesky>
#include <Eigen/QR>
#include <cmath>

#include "host/statistics/fits.hpp"
#include "host/statistics/propagation.hpp"

namespace fugacity {
namespace {

Eigen::LLT<Eigen::MatrixXd> cholesky_root(const std::vector<std::vector<double>>& covariance) {
  const auto rows = std::ssize(covariance);
  Eigen::MatrixXd matrix(rows, rows);
  for (Eigen::Index i = 0; i < rows; ++i) matrix.col(i) = Eigen::Map<const Eigen::VectorXd>(covariance[i].data(), rows);
  return Eigen::LLT<Eigen::MatrixXd>(matrix);
}

}  // namespace

std::optional<std::vector<std::vector<double>>> decorrelated(const std::vector<std::vector<double>>& covariance,
                                                             std::vector<std::vector<double>> vectors) {
  const Eigen::LLT<Eigen::MatrixXd> root = cholesky_root(covariance);
  if (root.info() != Eigen::Success) return std::nullopt;
  for (std::vector<double>& vector : vectors) {
    Eigen::Map<Eigen::VectorXd> column(vector.data(), std::ssize(vector));
    column = root.matrixL().solve(Eigen::VectorXd(column));
  }
  return vectors;
}

std::vector<Estimate> CorrelatedFit::estimate(const VectorFunction& function) const {
  return propagate(std::vector(error_vectors.size(), Estimate{0, 1.0}), [&](std::span<const double> steps) {
    std::vector<double> moved = parameters;
    for (std::size_t k = 0; k < steps.size(); ++k) {
      for (std::size_t i = 0; i < moved.size(); ++i) moved[i] += steps[k] * error_vectors[k][i];
    }
    return function(moved);
  });
}

std::optional<CorrelatedFit> fit_correlated(const VectorFunction& model, std::span<const double> points,
                                            const std::vector<std::vector<double>>& covariance,
                                            std::vector<double> start) {
  using Column = Eigen::Map<const Eigen::VectorXd>;
  const auto rows = std::ssize(points);
  const auto columns = std::ssize(start);
  if (rows < columns) return std::nullopt;
  const Eigen::LLT<Eigen::MatrixXd> root = cholesky_root(covariance);
  if (root.info() != Eigen::Success) return std::nullopt;
  // The whitened residuals, which have independent errors of size 1.
  const auto deviations = [&](std::span<const double> parameters) -> Eigen::VectorXd {
    return root.matrixL().solve(Eigen::VectorXd(Column(model(parameters).data(), rows) - Column(points.data(), rows)));
  };
  const auto found = least_squares(
      [&](std::span<const double> parameters, std::span<double> residuals) {
        Eigen::Map<Eigen::VectorXd>(residuals.data(), rows) = deviations(parameters);
      },
      static_cast<int>(rows), std::move(start));
  if (!found) return std::nullopt;

  // With the Jacobian J = Q R, the covariance of the parameters is R⁻¹ R⁻ᵀ.
  constexpr double kStep = 1e-5;
  Eigen::MatrixXd jacobian(rows, columns);
  for (Eigen::Index k = 0; k < columns; ++k) {
    std::vector<double> above = *found;
    std::vector<double> below = *found;
    above[k] += kStep;
    below[k] -= kStep;
    jacobian.col(k) = (deviations(above) - deviations(below)) / (2 * kStep);
  }
  const Eigen::MatrixXd triangle = jacobian.householderQr().matrixQR().topRows(columns);
  const Eigen::MatrixXd inverse =
      triangle.triangularView<Eigen::Upper>().solve(Eigen::MatrixXd::Identity(columns, columns));
  CorrelatedFit fit{*found, {}, deviations(*found).squaredNorm()};
  if (!inverse.allFinite() || !std::isfinite(fit.chi2)) return std::nullopt;
  for (Eigen::Index k = 0; k < columns; ++k)
    fit.error_vectors.emplace_back(inverse.col(k).data(), inverse.col(k).data() + columns);
  return fit;
}

}  // namespace fugacity
