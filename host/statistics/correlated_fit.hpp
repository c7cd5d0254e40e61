// Least squares for points with correlated errors.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "host/statistics/estimate.hpp"

namespace fugacity {

using VectorFunction = std::function<std::vector<double>(std::span<const double>)>;

struct CorrelatedFit {
  std::vector<double> parameters;
  /// The parameters scatter like the sum of these vectors, each times an independent number of variance 1.
  std::vector<std::vector<double>> error_vectors;
  double chi2 = 0;

  /// Functions of the parameters, with errors to first order.
  [[nodiscard]] std::vector<Estimate> estimate(const VectorFunction& function) const;
};

/// `model` gives the points from the parameters. Empty if the covariance is not positive, if the search from `start`
/// fails, or if the points do not determine every parameter.
std::optional<CorrelatedFit> fit_correlated(const VectorFunction& model, std::span<const double> points,
                                            const std::vector<std::vector<double>>& covariance,
                                            std::vector<double> start);

/// Each vector in the basis in which points with this covariance have independent errors of size 1. Empty if the
/// covariance is not positive.
std::optional<std::vector<std::vector<double>>> decorrelated(const std::vector<std::vector<double>>& covariance,
                                                             std::vector<std::vector<double>> vectors);

}  // namespace fugacity
