// Bootstrap samples of results whose errors are known, for functions of the results of many ensembles.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace fugacity {

/// Values with correlated errors. Each mode is an independent shift of all values by one standard deviation.
struct CorrelatedValues {
  std::vector<double> values;
  std::vector<std::vector<double>> modes{};

  /// [sample][value] from Gaussian shifts. The same seed gives the same multiples of the modes, on any platform.
  [[nodiscard]] std::vector<std::vector<double>> samples(int count, std::uint64_t seed) const;
  [[nodiscard]] double error(std::size_t index) const;
};

/// The columns of the Cholesky factor of a covariance matrix. That of a value which the earlier ones fix is zero.
std::vector<std::vector<double>> cholesky_columns(std::vector<std::vector<double>> covariance);

/// Half the width of the central 68.3 % of the samples, which also holds for a ratio with long tails. Undefined samples
/// count as outliers, and there is no error if they are more than a tenth.
std::optional<double> bootstrap_error(std::span<const double> samples);

}  // namespace fugacity
