#include "host/analysis/limits/common_temperatures.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "host/statistics/fits.hpp"
#include "host/statistics/propagation.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

/// The larger distance of the spline in T from that in 1/T, and from the polynomial of one degree less.
double interpolation_spread(std::span<const double> t, std::span<const double> y, double at) {
  const double central = spline_value(t, y, at);
  const std::vector<double> inverse = transformed(t, [](double own) { return -1 / own; });
  const std::size_t fewer = std::clamp<std::size_t>(t.size() - 1, 2, 3);
  const std::size_t first = nearest_nodes(t, at, fewer);
  return std::max(std::abs(spline_value(inverse, y, -1 / at) - central),
                  std::abs(spline_value(t.subspan(first, fewer), y.subspan(first, fewer), at) - central));
}

/// An error at `at`, on the straight line between those of the two nodes around it.
double error_between(std::span<const double> t, std::span<const double> errors, double at) {
  const std::size_t first = std::clamp<std::size_t>(std::ranges::upper_bound(t, at) - t.begin(), 1, t.size() - 1) - 1;
  return std::lerp(errors[first], errors[first + 1], (at - t[first]) / (t[first + 1] - t[first]));
}

LimitValue at_single_point(const ScanValue& point) {
  return {.value = point.value.estimate.value,
          .statistical = point.value.estimate.error.value_or(0),
          .input = std::abs(point.value.systematic),
          .shortfall = point.value.estimate.shortfall,
          .remark = point.value.remark};
}

}  // namespace

bool same_temperature(double a, double b) { return std::abs(a - b) <= 1e-9 * std::abs(a); }

LimitValue at_temperature(const ScanSeries& series, double temperature) {
  constexpr double kWidestGap = 1.5;
  const auto temperature_of = [](const ScanValue& own) { return own.temperature.value; };
  const std::span<const ScanValue> points =
      std::span(series.points)
          .subspan(nearest_nodes(transformed(series.points, temperature_of), temperature, kSplineNodes),
                   std::min(kSplineNodes, series.points.size()));
  const std::vector<double> t = transformed(points, temperature_of);
  const auto node = std::ranges::find_if(t, [&](double own) { return same_temperature(own, temperature); });
  if (node == t.end() && (t.empty() || temperature < t.front() || temperature > t.back())) return {};
  if (t.size() == 1) {
    LimitValue alone = at_single_point(points.front());
    alone.remark =
        joined_remarks({alone.remark, remark_if(points.front().temperature.error > 0.0, Code::inputs_without_errors,
                                                "one temperature gives no slope, so its error is left out")});
    return alone;
  }
  const std::vector<double> y = transformed(points, [](const ScanValue& own) { return own.value.estimate.value; });
  const auto between = [&](auto error) { return error_between(t, transformed(points, error), temperature); };
  LimitValue found;
  if (node != t.end()) {
    found = at_single_point(points[node - t.begin()]);
  } else {
    const Estimate spline =
        propagate(transformed(points, [](const ScanValue& own) { return own.value.estimate; }),
                  [&](auto values) { return std::vector{spline_value(t, values, temperature)}; })[0];
    found.value = spline.value;
    found.statistical = spline.error.value_or(0);
    if (series.is_correlated) {
      found.statistical = std::max(found.statistical,
                                   between([](const ScanValue& own) { return own.value.estimate.error.value_or(0); }));
    }
    found.input = between([](const ScanValue& own) { return std::abs(own.value.systematic); });
    found.interpolation = interpolation_spread(t, y, temperature);
    const auto above = static_cast<std::size_t>(std::ranges::upper_bound(t, temperature) - t.begin());
    const FittedValue& lower = points[above - 1].value;
    const FittedValue& upper = points[above].value;
    found.shortfall = std::max(lower.estimate.shortfall, upper.estimate.shortfall);
    found.remark = joined_remarks({lower.remark, upper.remark, remark_if(t.size() == 2, Code::untested_line, "T"),
                                   remark_if(t[above] > kWidestGap * t[above - 1], Code::uneven_nodes, "T")});
  }
  // The temperatures of a scan come from one smooth scale, so their errors move it as a whole.
  const double shift = between([](const ScanValue& own) { return own.temperature.error.value_or(0); });
  found.temperature = std::abs(spline_value(t, y, temperature - shift) - spline_value(t, y, temperature + shift)) / 2;
  return found;
}

std::vector<double> common_temperatures(std::span<const ScanSeries* const> all) {
  std::vector<double> chosen;
  std::vector<std::pair<double, double>> covered;
  double coldest = 0;
  double hottest = std::numeric_limits<double>::infinity();
  for (const ScanSeries* const series : all) {
    for (const ScanValue& point : series->points) {
      const double own = point.temperature.value;
      const auto covers = [&](const auto& range) {
        return (own > range.first && own < range.second) || same_temperature(own, range.first) ||
               same_temperature(own, range.second);
      };
      if (std::ranges::none_of(covered, covers)) chosen.push_back(own);
    }
    covered.emplace_back(series->points.front().temperature.value, series->points.back().temperature.value);
    coldest = std::max(coldest, covered.back().first);
    hottest = std::min(hottest, covered.back().second);
  }
  if (!all.empty() && coldest <= hottest &&
      std::ranges::none_of(chosen, [&](double own) { return own >= coldest && own <= hottest; }))
    chosen.push_back((coldest + hottest) / 2);
  std::ranges::sort(chosen);
  return chosen;
}

}  // namespace fugacity
