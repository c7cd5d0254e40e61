#include "host/output/formats/figure_layout.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace fugacity {

namespace {

/// The length of a label as printed: without gnuplot's markup, and counting each character of UTF-8 once.
int width_of(const std::string& label) {
  return static_cast<int>(std::ranges::count_if(
      label, [](char c) { return (c & 0xC0) != 0x80 && std::string_view("_^{}").find(c) == std::string_view::npos; }));
}

double error_of(const FigurePoint& point) {
  return std::isfinite(point.y.error.value_or(0)) ? point.y.error.value_or(0) : 0;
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
         style == Style::diamonds;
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
  const bool any_symbols = std::ranges::any_of(curves, has_symbols, &Curve::style);
  std::vector<FigurePoint> points;
  for (const Curve& curve : curves) {
    if (!curve.is_level && curve.style != Style::diamonds && has_symbols(curve.style) == any_symbols)
      points.insert(points.end(), curve.points.begin(), curve.points.end());
  }
  return points;
}

FigureLayout::FigureLayout(std::span<const Curve> curves) {
  fit_axes(curves);
  set_apart(curves);
  make_key(curves);
}

void FigureLayout::fit_axes(std::span<const Curve> curves) {
  constexpr double kMargin = 0.05;
  std::vector<FigurePoint> setting = own_points(curves);
  const bool has_trusted = std::ranges::count(setting, false, &FigurePoint::flagged) >= 2;
  if (has_trusted) std::erase_if(setting, [](const FigurePoint& point) { return point.flagged; });
  for (const Curve& curve : curves) {
    if (curve.is_level || curve.style == Style::diamonds || setting.empty())
      setting.insert(setting.end(), curve.points.begin(), curve.points.end());
  }
  // One long error bar may leave the frame.
  std::vector<double> errors(setting.size());
  std::ranges::transform(setting, errors.begin(), error_of);
  std::ranges::sort(errors);
  const auto [lowest, highest] =
      std::ranges::minmax(setting, {}, [](const FigurePoint& point) { return point.y.value; });
  const double longest = std::max(3 * errors[errors.size() / 2], (highest.y.value - lowest.y.value) / 4);
  y = {lowest.y.value, highest.y.value};
  for (const FigurePoint& point : setting) {
    const double reach = std::min(error_of(point), longest);
    y = {std::min(y.first, point.y.value - reach), std::max(y.second, point.y.value + reach)};
  }
  const double height =
      y.second - y.first > 1e-9 * std::abs(y.first) ? y.second - y.first : std::max(1.0, std::abs(y.first));
  y = {y.first - kMargin * height, y.second + kMargin * height};
  x = x_range(curves);
  x = {x.first - kMargin * (x.second - x.first), x.second + kMargin * (x.second - x.first)};
  // At most seven ticks, so that labels such as 0.1385 have room.
  const double least = (x.second - x.first) / 7;
  const double decade = std::pow(10, std::floor(std::log10(least)));
  x_tick = decade * (least <= 2 * decade ? 2 : least <= 5 * decade ? 5 : 10);
}

bool FigureLayout::shifts(std::size_t curve) const {
  return std::ranges::any_of(offsets[curve], [](double offset) { return offset != 0; });
}

void FigureLayout::set_apart(std::span<const Curve> curves) {
  constexpr double kSymbol = 0.014;
  constexpr double kWidestSpread = 0.05;
  const double width = x.second - x.first;
  for (const Curve& curve : curves) offsets.emplace_back(curve.points.size());
  std::map<double, std::vector<Mark>> columns;
  for (std::size_t i = 0; i < curves.size(); ++i) {
    for (std::size_t k = 0; has_symbols(curves[i].style) && k < curves[i].points.size(); ++k) {
      const FigurePoint& point = curves[i].points[k];
      const auto near = columns.lower_bound(point.x - kSymbol / 8 * width);
      const bool joins = near != columns.end() && near->first < point.x + kSymbol / 8 * width;
      columns[joins ? near->first : point.x].push_back({&point, &offsets[i][k]});
    }
  }
  for (auto column = columns.begin(); column != columns.end(); ++column) {
    // No point may seem to belong to the next x.
    double room = kWidestSpread * width;
    if (column != columns.begin()) room = std::min(room, 0.7 * (column->first - std::prev(column)->first));
    if (std::next(column) != columns.end()) room = std::min(room, 0.7 * (std::next(column)->first - column->first));
    spread(column->second, 1.5 * kSymbol * (y.second - y.first), kSymbol * width, room);
  }
}

void FigureLayout::make_key(std::span<const Curve> curves) {
  constexpr int kCharactersPerRow = 58;
  constexpr int kSample = 4;
  constexpr double kRowHeight = 0.06;
  std::string lead;
  std::vector<int> widths;
  for (const Curve& curve : curves) {
    std::string label = curve.label;
    const std::size_t sign = label.find(" = ");
    if (!lead.empty() && label.starts_with(lead)) {
      label.erase(0, lead.size());
    } else if (sign != std::string::npos) {
      lead = label.substr(0, sign + 3);
    }
    if (!label.empty()) widths.push_back(width_of(label));
    labels.push_back(label);
  }
  if (!widths.empty()) {
    key_characters = std::ranges::max(widths);
    const int columns = std::max(1, kCharactersPerRow / (key_characters + kSample));
    key_rows = (static_cast<int>(widths.size()) - 1) / columns + 1;
    y.second += (y.second - y.first) * (1 / (1 - std::min(0.5, key_rows * kRowHeight + 0.02)) - 1);
  }
  for (const Curve& curve : curves) {
    hidden += static_cast<int>(std::ranges::count_if(curve.points, [&](const FigurePoint& point) {
      return has_symbols(curve.style) && (point.y.value < y.first || point.y.value > y.second);
    }));
  }
}

}  // namespace fugacity
