#include "host/output/figures/figure_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace fugacity {

namespace {

using AxisRange = std::pair<double, double>;

void widen(AxisRange& range, double value) { range = {std::min(range.first, value), std::max(range.second, value)}; }

AxisRange with_margins(const AxisRange& range, double share) {
  const double length = range.second - range.first;
  const double margin = share * (length > 1e-9 * std::abs(range.first) ? length : std::max(1.0, std::abs(range.first)));
  return {range.first - margin, range.second + margin};
}

AxisRange range_of_values(std::span<const FigurePoint> points) {
  AxisRange range{points.front().y.value, points.front().y.value};
  for (const FigurePoint& point : points) widen(range, point.y.value);
  return range;
}

/// 1, 2 or 5 times a power of ten, such that the range has at most so many steps.
double round_step(const AxisRange& range, int most) {
  const double least = (range.second - range.first) / most;
  const double decade = std::pow(10, std::floor(std::log10(least)));
  return decade * (least <= 2 * decade ? 2 : least <= 5 * decade ? 5 : 10);
}

/// Removes the flagged points that tell nothing on the scale of the trusted and the resolved ones. Such a point has no
/// error, or an error that is large on that scale and leaves it within two errors of their range.
void remove_wild_points(std::vector<FigurePoint>& points) {
  const auto is_unresolved = [](const FigurePoint& point) { return point.flagged && !point.y.is_resolved(3); };
  std::vector<FigurePoint> trusted = points;
  std::erase_if(trusted, is_unresolved);
  if (trusted.size() < 2) return;
  const AxisRange range = range_of_values(trusted);
  std::erase_if(points, [&](const FigurePoint& point) {
    const double error = error_of(point);
    const double distance = std::max(range.first - point.y.value, point.y.value - range.second);
    return is_unresolved(point) && (error == 0 || (error > (range.second - range.first) / 2 && distance < 2 * error));
  });
}

/// A point with a symbol, and where its offset goes.
struct Mark {
  const FigurePoint* point;
  double* offset;
};

/// Sets overlapping marks at one x apart: each gets the first place that is free at its height. The places lie `step`
/// apart in x, or closer if they would not fit into `room`.
void spread(const std::vector<Mark>& marks, double near_in_y, double step, double room) {
  const auto touch = [&](const Mark& a, const Mark& b) {
    return std::abs(a.point->y.value - b.point->y.value) < error_of(*a.point) + error_of(*b.point) + near_in_y;
  };
  std::vector<int> places(marks.size());
  std::vector<bool> is_alone(marks.size(), true);
  for (std::size_t i = 0; i < marks.size(); ++i) {
    std::set<int> taken;
    for (std::size_t j = 0; j < i; ++j) {
      if (!touch(marks[i], marks[j])) continue;
      taken.insert(places[j]);
      is_alone[i] = is_alone[j] = false;
    }
    while (taken.contains(places[i])) ++places[i];
  }
  const int last = std::ranges::max(places);
  for (std::size_t i = 0; i < marks.size(); ++i) {
    if (!is_alone[i]) *marks[i].offset = std::min(step, room / last) * (places[i] - last / 2.0);
  }
}

}  // namespace

bool has_symbols(Style style) {
  return style == Style::circles || style == Style::squares || style == Style::joined || style == Style::crosses ||
         style == Style::diamonds || style == Style::points_in_band;
}

double error_of(const FigurePoint& point) {
  return std::isfinite(point.y.error.value_or(0)) ? point.y.error.value_or(0) : 0;
}

std::pair<double, double> x_range(std::span<const Curve> curves) {
  std::vector<double> all;
  for (const Curve& curve : curves) {
    for (const FigurePoint& point : curve.points) all.push_back(point.x);
  }
  const auto [lowest, highest] = std::ranges::minmax(all);
  const double margin = lowest < highest ? 0 : 0.05 * std::max(1.0, std::abs(lowest));
  return {lowest - margin, highest + margin};
}

std::vector<FigurePoint> own_points(std::span<const Curve> curves) {
  const auto is_measured = [](const Curve& curve) { return has_symbols(curve.style) || curve.style == Style::band; };
  const bool any_measured = std::ranges::any_of(curves, is_measured);
  std::vector<FigurePoint> points;
  for (const Curve& curve : curves) {
    if (!curve.is_level && !curve.is_baseline && curve.style != Style::diamonds && is_measured(curve) == any_measured)
      points.insert(points.end(), curve.points.begin(), curve.points.end());
  }
  return points;
}

FigureLayout::FigureLayout(const Figure& figure, const FigureOptions& options) {
  fit_x(figure, options);
  fit_y(figure);
  y = options.y_range.value_or(y);
  // At most seven steps, so that labels such as 0.1385 have room.
  x_tick = round_step(x, 7);
  y_tick = round_step(y, 8);
  for (const Curve& curve : figure.curves) offsets.emplace_back(curve.points.size());
  if (options.shifts_points) set_apart(figure.curves);
  for (std::size_t i = 0; i < figure.curves.size(); ++i) {
    const Curve& curve = figure.curves[i];
    for (std::size_t k = 0; has_symbols(curve.style) && k < curve.points.size(); ++k) {
      const FigurePoint& point = curve.points[k];
      if (is_in_range(point) && (point.y.value < y.first || point.y.value > y.second))
        outliers.push_back({i, point.x + offsets[i][k], point.y.value > y.second});
    }
  }
}

void FigureLayout::fit_x(const Figure& figure, const FigureOptions& options) {
  constexpr double kMargin = 0.04;
  constexpr double kWideRatio = 2.5;
  const AxisRange values = x_range(figure.curves);
  x = values;
  // One long error bar may leave the frame.
  const double longest = (values.second - values.first) / 4;
  for (const FigurePoint& point : own_points(figure.curves)) {
    for (const double sign : {-1, 1}) widen(x, point.x + sign * std::min(point.x_error, longest));
  }
  x = options.x_range.value_or(x);
  const bool is_temperature = figure.x_label == kTpcAxis || figure.x_label == kMevAxis;
  is_logarithmic = is_temperature && !options.is_linear && x.first > 0 && x.second > kWideRatio * x.first;
  if (options.x_range) return;
  const double factor = is_logarithmic ? std::pow(x.second / x.first, kMargin) : 1;
  x = is_logarithmic ? AxisRange{x.first / factor, x.second * factor} : with_margins(x, kMargin);
}

void FigureLayout::fit_y(const Figure& figure) {
  std::vector<FigurePoint> setting = own_points(figure.curves);
  const auto is_outside = [&](const FigurePoint& point) { return !is_in_range(point); };
  std::erase_if(setting, is_outside);
  if (setting.empty()) {
    throw InputError(fmt::format("the figure {} has no point with x from {:.6g} to {:.6g}; see {}", figure.name,
                                 x.first, x.second, setting_name("x-range")));
  }
  if (figure.has_wild_points) remove_wild_points(setting);
  for (const Curve& curve : figure.curves) {
    if (curve.style == Style::diamonds) std::ranges::remove_copy_if(curve.points, back_inserter(setting), is_outside);
  }
  y = range_of_values(setting);
  for (const Curve& curve : figure.curves) {
    if (curve.is_level) widen(y, curve.points.front().y.value);
  }
  // One long error bar may leave the frame.
  std::vector<double> errors(setting.size());
  std::ranges::transform(setting, errors.begin(), error_of);
  std::ranges::sort(errors);
  const double longest = std::max(3 * errors[errors.size() / 2], (y.second - y.first) / 2);
  for (const FigurePoint& point : setting) {
    for (const double sign : {-1, 1}) widen(y, point.y.value + sign * std::min(error_of(point), longest));
  }
  // An exact baseline is shown whole. Fits and models may diverge, so they stretch the axis only by so much.
  const AxisRange reach = with_margins(y, 0.6);
  for (const Curve& curve : figure.curves) {
    if (has_symbols(curve.style) && !curve.is_baseline) continue;
    for (const FigurePoint& point : curve.points) {
      if (!is_in_range(point) || point.flagged) continue;
      widen(y,
            curve.is_baseline && !point.y.error ? point.y.value : std::clamp(point.y.value, reach.first, reach.second));
    }
  }
  y = with_margins(y, 0.05);
}

double FigureLayout::across(double value) const {
  return is_logarithmic ? std::log(value / x.first) / std::log(x.second / x.first)
                        : (value - x.first) / (x.second - x.first);
}

std::vector<double> FigureLayout::logarithmic_ticks() const {
  constexpr double kRoom = 0.075;
  std::vector<double> ticks;
  const int first = static_cast<int>(std::floor(std::log10(x.first)));
  // The rounder a number, the sooner it gets its place.
  for (const double digits : {1.0, 2.0, 3.0, 5.0, 1.5, 4.0, 8.0, 6.0, 2.5, 1.2, 7.0, 9.0}) {
    for (int decade = first; decade <= std::log10(x.second); ++decade) {
      const double tick = digits * std::pow(10, decade);
      const auto is_near = [&](double other) { return std::abs(across(tick) - across(other)) < kRoom; };
      if (tick >= x.first && tick <= x.second && std::ranges::none_of(ticks, is_near)) ticks.push_back(tick);
    }
  }
  std::ranges::sort(ticks);
  return ticks;
}

bool FigureLayout::shifts(std::size_t curve) const {
  return std::ranges::any_of(offsets[curve], [](double offset) { return offset != 0; });
}

bool FigureLayout::has_shifts() const {
  for (std::size_t curve = 0; curve < offsets.size(); ++curve) {
    if (shifts(curve)) return true;
  }
  return false;
}

void FigureLayout::set_apart(std::span<const Curve> curves) {
  // These are shares of the frame's width.
  constexpr double kSymbol = 0.014;
  constexpr double kWidestSpread = 0.05;
  std::map<double, std::vector<Mark>> columns;
  for (std::size_t i = 0; i < curves.size(); ++i) {
    for (std::size_t k = 0; has_symbols(curves[i].style) && k < curves[i].points.size(); ++k) {
      const FigurePoint& point = curves[i].points[k];
      if (!is_in_range(point)) continue;
      const double place = across(point.x);
      const auto near = columns.lower_bound(place - kSymbol / 8);
      const bool joins = near != columns.end() && near->first < place + kSymbol / 8;
      columns[joins ? near->first : place].push_back({&point, &offsets[i][k]});
    }
  }
  for (auto column = columns.begin(); column != columns.end(); ++column) {
    // No point may seem to belong to the next x.
    double room = kWidestSpread;
    if (column != columns.begin()) room = std::min(room, 0.7 * (column->first - std::prev(column)->first));
    if (std::next(column) != columns.end()) room = std::min(room, 0.7 * (std::next(column)->first - column->first));
    const double width =
        is_logarithmic ? column->second.front().point->x * std::log(x.second / x.first) : x.second - x.first;
    spread(column->second, 1.5 * kSymbol * (y.second - y.first), kSymbol * width, room * width);
  }
}

}  // namespace fugacity
