#include "host/analysis/imaginary/density_data.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "host/model/centre_sector.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {

const EnsembleResult* MuFamily::at_zero() const {
  return theta_of(*ensembles.front()) == 0 ? ensembles.front() : nullptr;
}

Remark MuFamily::obstacle() const {
  for (const EnsembleResult* const ensemble : ensembles) {
    if (Remark doubt = doubt_about_theta(theta_of(*ensemble)); !doubt.empty()) return doubt;
    if (!ensemble->wrong_sector.empty())
      return ensemble->wrong_sector.at(fmt::format("at theta = {}", theta_of(*ensemble)));
    for (const EnsembleResult* const other : ensembles) {
      const auto is_shared = [other](std::uint64_t field) { return other->field_checksums.contains(field); };
      if (theta_of(*other) > theta_of(*ensemble) && std::ranges::any_of(ensemble->field_checksums, is_shared))
        return {Code::shared_fields, theta_of(*ensemble), theta_of(*other)};
    }
  }
  const auto twins = std::ranges::adjacent_find(ensembles, {}, [](const EnsembleResult* e) { return theta_of(*e); });
  if (twins == ensembles.end()) return {};
  return {Code::no_fit, fmt::format("the fields at theta = {} are not one ensemble", theta_of(**twins))};
}

Remark doubt_about_theta(double theta) {
  constexpr double kRounding = 1e-3;
  return remark_if(!(std::abs(theta) < kRobergeWeiss - kRounding), Code::beyond_roberge_weiss, theta);
}

std::vector<MuFamily> mu_families(std::span<const EnsembleResult> results) {
  std::vector<MuFamily> families;
  for (const EnsembleResult& result : results) {
    if (result.order == 0 || result.parameters.sea || result.is_supplement) continue;
    auto home = std::ranges::find_if(families, [&](const MuFamily& family) {
      return same_but_for_mu(family.ensembles.front()->parameters, result.parameters);
    });
    if (home == families.end()) home = families.emplace(home);
    home->ensembles.push_back(&result);
  }
  for (MuFamily& family : families) {
    std::ranges::sort(family.ensembles, {},
                      [](const EnsembleResult* e) { return std::pair(std::abs(theta_of(*e)), theta_of(*e)); });
  }
  std::erase_if(families, [](const MuFamily& family) { return theta_of(*family.ensembles.back()) == 0; });
  return families;
}

DensityData::DensityData(const MuFamily& family, double largest_theta) {
  for (const EnsembleResult* const ensemble : family.ensembles) {
    if (std::abs(theta_of(*ensemble)) > largest_theta || ensemble->correlations.empty()) continue;
    for (std::size_t i = 0; i < ensemble->coefficients.size(); ++i) {
      const auto& [coefficient, estimate, budget] = ensemble->coefficients[i];
      const int k = coefficient.order - 1;
      const bool is_taylor = coefficient.kind == CoefficientKind::quark;
      if ((!is_taylor && coefficient.kind != CoefficientKind::density) || k > kHighestFittedDerivative ||
          !(estimate.error > 0.0))
        continue;
      LocalSeries unit{};
      unit.at(coefficient.order) = 1;
      const double factor = is_taylor ? density_derivative(unit, k) : 1;
      points.push_back({ensemble, k, estimate.times(factor), i, factor});
    }
  }
}

int DensityData::shortfall() const {
  int largest = 0;
  for (const DensityPoint& point : points) largest = std::max(largest, point.estimate.shortfall);
  return largest;
}

// The inverse of a covariance of p points from n bins has a finite variance only for n > p + 4. The errors come from
// fewer and longer bins, and the fit leans on whichever of them came out too small.
Remark DensityData::doubt_about_bins() const {
  constexpr int kFewestForWeights = 8;
  for (const DensityPoint& point : points) {
    const auto size = std::ranges::count(points, point.ensemble, &DensityPoint::ensemble);
    const auto needed = 2 * size + 4;
    if (size > 1 && point.ensemble->correlation_bins < needed) {
      return {Code::few_correlation_bins, size, needed, theta_of(*point.ensemble), point.ensemble->correlation_bins};
    }
    if (point.ensemble->bins < kFewestForWeights) {
      return {Code::few_weight_bins, kFewestForWeights, theta_of(*point.ensemble), point.ensemble->bins};
    }
  }
  return {};
}

std::optional<CorrelatedFit> DensityData::fit(PressureForm form, std::vector<double> start) const {
  const auto error_parts = [](const DensityPoint& point) {
    return point.ensemble->windows.split_error(point.ensemble->coefficients[point.coefficient].coefficient.name,
                                               point.estimate.error.value_or(0) / std::abs(point.factor));
  };
  std::vector<std::vector<double>> covariance;
  for (const DensityPoint& a : points) {
    // A fit exploits the noise in correlations from few bins. This is the mean excess of an inverse Wishart matrix.
    const double bins = a.ensemble->correlation_bins;
    const auto size = static_cast<double>(std::ranges::count(points, a.ensemble, &DensityPoint::ensemble));
    const double excess = (bins - 1) / std::max(1.0, bins - size - 2);
    std::vector<double>& row = covariance.emplace_back();
    for (const DensityPoint& b : points) {
      const double correlation = a.ensemble == b.ensemble ? a.ensemble->correlations[a.coefficient][b.coefficient] : 0;
      const ErrorParts of_a = error_parts(a);
      const ErrorParts of_b = error_parts(b);
      row.push_back(a.factor * b.factor *
                    (excess * correlation * of_a.statistical * of_b.statistical + of_a.shift * of_b.shift));
    }
  }
  const auto model = [&](std::span<const double> parameters) {
    return transformed(points, [&](const DensityPoint& point) {
      return density_derivative(pressure_series(form, parameters, {0, theta_of(*point.ensemble)}), point.derivative);
    });
  };
  const auto values = transformed(points, [](const DensityPoint& point) { return point.estimate.value; });
  return fit_correlated(model, values, covariance, std::move(start));
}

}  // namespace fugacity
