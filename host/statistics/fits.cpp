#include "host/statistics/fits.hpp"

#include <Eigen/QR>
#include <unsupported/Eigen/NonLinearOptimization>
#include <unsupported/Eigen/Splines>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/statistics/propagation.hpp"

namespace fugacity {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

Eigen::Map<const VectorXd> as_vector(std::span<const double> values) { return {values.data(), std::ssize(values)}; }

/// The interface that Eigen's minimiser expects.
struct LeastSquaresProblem {
  const Residuals& residuals;
  int count;

  [[nodiscard]] int values() const { return count; }

  int operator()(const VectorXd& parameters, VectorXd& result) const {
    residuals({parameters.data(), static_cast<std::size_t>(parameters.size())},
              {result.data(), static_cast<std::size_t>(count)});
    return 0;
  }

  /// Eigen's own differences scale their step with the parameter, and so fail for one that is nearly zero.
  int df(VectorXd parameters, MatrixXd& jacobian) const {
    constexpr double kStep = 1e-5;
    VectorXd above(count);
    VectorXd below(count);
    for (Eigen::Index k = 0; k < parameters.size(); ++k) {
      const double centre = parameters[k];
      parameters[k] = centre + kStep;
      (*this)(parameters, above);
      parameters[k] = centre - kStep;
      (*this)(parameters, below);
      parameters[k] = centre;
      jacobian.col(k) = (above - below) / (2 * kStep);
    }
    return 0;
  }
};

MatrixXd design_matrix(std::span<const double> x, std::span<const double> errors, const std::vector<int>& powers) {
  MatrixXd design(x.size(), powers.size());
  for (int i = 0; i < design.rows(); ++i) {
    for (int k = 0; k < design.cols(); ++k) design(i, k) = std::pow(x[i], powers[k]) / errors[i];
  }
  return design;
}

/// The weighted linear least-squares fit. The rows of `design` have already been divided by the errors.
Fit linear_solution(const MatrixXd& design, std::span<const double> y, std::span<const double> errors) {
  const VectorXd target = as_vector(y).cwiseQuotient(as_vector(errors));
  if (design.rows() < design.cols() || !target.allFinite())
    return {std::vector<double>(design.cols(), kUndefined), kUndefined};
  const VectorXd a = design.colPivHouseholderQr().solve(target);
  const auto freedom = static_cast<double>(design.rows() - design.cols());
  return {{a.begin(), a.end()}, freedom > 0 ? (design * a - target).squaredNorm() / freedom : kUndefined};
}

}  // namespace

std::optional<std::vector<double>> least_squares(const Residuals& residuals, int count, std::vector<double> start) {
  LeastSquaresProblem problem{residuals, count};
  Eigen::LevenbergMarquardt<LeastSquaresProblem> minimiser(problem);
  // A jackknife magnifies what is left of the convergence.
  minimiser.parameters.ftol = 1e-13;
  minimiser.parameters.xtol = 1e-10;
  VectorXd parameters = as_vector(start);
  const auto status = minimiser.minimize(parameters);
  if (status == Eigen::LevenbergMarquardtSpace::ImproperInputParameters ||
      status == Eigen::LevenbergMarquardtSpace::TooManyFunctionEvaluation || !std::isfinite(minimiser.fnorm)) {
    return std::nullopt;
  }
  std::copy(parameters.begin(), parameters.end(), start.begin());
  return start;
}

Fit fit_powers(std::span<const double> x, std::span<const double> y, std::span<const double> errors,
               const std::vector<int>& powers) {
  return linear_solution(design_matrix(x, errors, powers), y, errors);
}

Fit fit_linear(const std::vector<std::vector<double>>& terms, std::span<const double> y,
               std::span<const double> errors) {
  MatrixXd design(terms.size(), terms.front().size());
  for (int i = 0; i < design.rows(); ++i) {
    for (int k = 0; k < design.cols(); ++k) design(i, k) = terms[i][k] / errors[i];
  }
  return linear_solution(design, y, errors);
}

// With the design matrix Q R, the parameters are R⁻¹ Qᵀ t for the weighted points t. Their covariance is then L Lᵀ
// with a square L, and the parameters depend on as many independent variables of unit variance as L has columns.
PropagatedFit propagate_fit(std::span<const double> x, std::span<const Estimate> y, const std::vector<int>& powers,
                            const std::function<std::vector<double>(std::span<const double>)>& function) {
  const bool weighted = std::ranges::all_of(y, [](const Estimate& point) { return point.error > 0.0; });
  std::vector<double> values;
  std::vector<double> weights;
  std::vector<double> spreads;
  Estimate unit{0, 1.0};
  for (const Estimate& point : y) {
    values.push_back(point.value);
    weights.push_back(weighted ? point.error.value_or(1) : 1);
    spreads.push_back(point.error.value_or(0) / weights.back());
    if (!point.error) unit.error.reset();
    unit.shortfall = std::max(unit.shortfall, point.shortfall);
  }
  const Fit fit = fit_powers(x, values, weights, powers);
  const auto count = std::ssize(powers);
  MatrixXd root = MatrixXd::Zero(count, count);
  if (x.size() >= powers.size()) {
    const auto triangle = [&](const MatrixXd& tall) {
      return MatrixXd(tall.householderQr().matrixQR().topRows(count).triangularView<Eigen::Upper>());
    };
    const MatrixXd design = design_matrix(x, weights, powers);
    const MatrixXd inverse = triangle(design).triangularView<Eigen::Upper>().solve(MatrixXd::Identity(count, count));
    const MatrixXd q = design.lazyProduct(inverse);
    root = inverse.lazyProduct(triangle(as_vector(spreads).asDiagonal() * q).transpose());
  }
  const auto at = [&](std::span<const double> variables) {
    const VectorXd parameters = as_vector(fit.parameters) + root.lazyProduct(as_vector(variables));
    return function({parameters.data(), powers.size()});
  };
  return {propagate(std::vector(powers.size(), unit), at), weighted ? fit.chi2_per_dof : kUndefined};
}

std::vector<double> fit_polynomial(std::span<const double> x, std::span<const double> y, int degree) {
  std::vector<int> powers(degree + 1);
  std::iota(powers.begin(), powers.end(), 0);
  return fit_powers(x, y, std::vector(x.size(), 1.0), powers).parameters;
}

// The best amplitude for each mass is known, which leaves a search in one dimension.
Fit fit_amplitude_and_mass(const std::function<double(double, double)>& shape, std::span<const double> x,
                           std::span<const double> y, std::span<const double> errors, double start) {
  const auto count = static_cast<int>(x.size());
  const VectorXd target = as_vector(y).cwiseQuotient(as_vector(errors));
  double amplitude = 0;
  const Residuals residuals = [&](std::span<const double> mass, std::span<double> result) {
    VectorXd model(count);
    for (int i = 0; i < count; ++i) model[i] = shape(x[i], mass[0]) / errors[i];
    amplitude = model.dot(target) / model.squaredNorm();
    for (int i = 0; i < count; ++i) result[i] = amplitude * model[i] - target[i];
  };
  const bool possible = count > 2 && target.allFinite() && std::isfinite(start);
  const auto mass = possible ? least_squares(residuals, count, {start}) : std::nullopt;
  if (!mass) return {{kUndefined, kUndefined}, kUndefined};
  std::vector<double> left(count);
  residuals(*mass, left);
  return {{amplitude, mass->front()}, as_vector(left).squaredNorm() / (count - 2)};
}

double rising_root(const std::function<double(double)>& function, double low, double high) {
  for (int step = 0; step < 60; ++step) {
    const double middle = (low + high) / 2;
    (function(middle) < 0 ? low : high) = middle;
  }
  return low;
}

std::size_t nearest_nodes(std::span<const double> x, double at, std::size_t count) {
  if (x.size() <= count) return 0;
  const auto above = static_cast<std::size_t>(std::ranges::lower_bound(x, at) - x.begin());
  const bool lower_is_nearer = above == x.size() || (above > 0 && at - x[above - 1] < x[above] - at);
  const std::size_t below = (count + (lower_is_nearer ? 1 : 0)) / 2;
  return std::min(above - std::min(above, below), x.size() - count);
}

double spline_value(std::span<const double> x, std::span<const double> y, double at) {
  if (x.size() > kSplineNodes) {
    const std::size_t first = nearest_nodes(x, at, kSplineNodes);
    x = x.subspan(first, kSplineNodes);
    y = y.subspan(first, kSplineNodes);
  }
  using Spline = Eigen::Spline<double, 1>;
  // Eigen's splines live on [0, 1].
  const double width = x.back() - x.front();
  const Spline::KnotVectorType sites = (as_vector(x).transpose().array() - x.front()) / width;
  const Eigen::RowVectorXd values = as_vector(y).transpose();
  const Spline spline =
      Eigen::SplineFitting<Spline>::Interpolate(values, std::min<Eigen::Index>(3, sites.size() - 1), sites);
  const double site = (at - x.front()) / width;
  const double inside = std::clamp(site, 0.0, 1.0);
  const auto derivatives = spline.derivatives(inside, 1);
  return derivatives(0) + derivatives(1) * (site - inside);
}

Regression regress(const std::vector<std::vector<double>>& x, const std::vector<std::vector<double>>& y) {
  const auto centred = [](const std::vector<std::vector<double>>& rows) {
    Eigen::MatrixXd matrix(rows.size(), rows.front().size());
    for (Eigen::Index i = 0; i < matrix.size(); ++i) matrix(i) = rows[i % matrix.rows()][i / matrix.rows()];
    for (auto column : matrix.colwise()) column.array() -= column.mean();
    return matrix;
  };
  Eigen::MatrixXd design = centred(x);
  const Eigen::VectorXd lengths = design.colwise().norm().cwiseMax(std::numeric_limits<double>::min());
  design *= lengths.cwiseInverse().asDiagonal();
  const auto factors = design.colPivHouseholderQr();
  const double adjustment =
      static_cast<double>(design.rows() - 1) / static_cast<double>(design.rows() - 1 - design.cols());

  Regression regression;
  const Eigen::MatrixXd targets = centred(y);
  for (Eigen::Index k = 0; k < targets.cols(); ++k) {
    const Eigen::VectorXd target = targets.col(k);
    const Eigen::VectorXd solution = factors.solve(target);
    const Eigen::VectorXd slopes = solution.cwiseQuotient(lengths);
    regression.slopes.emplace_back(slopes.begin(), slopes.end());
    if (target.squaredNorm() == 0) continue;
    const double left = adjustment * (target - design * solution).squaredNorm() / target.squaredNorm();
    regression.most_explained = std::max(regression.most_explained, 1 - left);
  }
  return regression;
}

}  // namespace fugacity
