#include "host/statistics/estimate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace fugacity {

Estimate Estimate::times(double factor) const {
  return {factor * value, error ? std::optional(std::abs(factor) * *error) : std::nullopt, shortfall};
}

Estimate Estimate::to_the(double exponent) const {
  return {std::pow(value, exponent), times(exponent * std::pow(value, exponent - 1)).error, shortfall};
}

bool Estimate::is_resolved(double deviations) const { return error && std::abs(value) > deviations * *error; }

std::string shortfall_mark(int shortfall) { return shortfall > 0 ? fmt::format("[{}x too short]", shortfall) : ""; }

std::string estimate_text(const Estimate& estimate) {
  if (std::isnan(estimate.value)) return "undefined";
  if (!estimate.error) return fmt::format("{:.8g}", estimate.value);
  if (estimate.shortfall > 0)
    return estimate_text({estimate.value, estimate.error}) + " " + shortfall_mark(estimate.shortfall);
  constexpr double kMostDecimals = 10;
  const double decimals = 1 - std::floor(std::log10(*estimate.error));
  if (!(decimals <= kMostDecimals)) return fmt::format("{:.10g} +- {:.2g}", estimate.value, *estimate.error);
  return fmt::format("{0:.{2}f} +- {1:.{2}f}", estimate.value, *estimate.error,
                     std::max(0, static_cast<int>(decimals)));
}

std::string bracket_text(const Estimate& estimate) {
  if (std::isnan(estimate.value)) return "-";
  const double error = estimate.error.value_or(0);
  constexpr double kSmallest = 1e-12;
  if (!(error > kSmallest * std::abs(estimate.value) && error > 0 && std::isfinite(error)))
    return fmt::format("{:.6g}", estimate.value);
  const int decimals = std::max(0, static_cast<int>(std::ceil(-std::log10(error / 3.55))));
  const double unit = std::pow(10, -decimals);
  // Adding 0 turns -0 into 0.
  const std::string value = fmt::format("{:.{}f}", std::round(estimate.value / unit) * unit + 0.0, decimals);
  return error >= 0.95 ? fmt::format("{}({:.{}f})", value, error, decimals)
                       : fmt::format("{}({:.0f})", value, error / unit);
}

}  // namespace fugacity
