#include "host/output/formats/figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "host/output/formats/figure_layout.hpp"
#include "host/output/formats/records.hpp"

namespace fugacity {
std::string graded_colour(std::size_t index, std::size_t count) {
  constexpr std::array<std::array<double, 3>, 5> kStops{
      {{20, 16, 80}, {106, 28, 129}, {184, 55, 105}, {232, 110, 50}, {235, 175, 30}}};
  const double position = count > 1 ? 4.0 * static_cast<double>(index) / static_cast<double>(count - 1) : 0;
  const int stop = std::min(3, static_cast<int>(position));
  std::string colour = "#";
  for (int channel = 0; channel < 3; ++channel) {
    colour += fmt::format("{:02x}",
                          std::lround(std::lerp(kStops[stop][channel], kStops[stop + 1][channel], position - stop)));
  }
  return colour;
}

void Figure::add(Curve curve) {
  std::erase_if(curve.points, [](const FigurePoint& point) { return !std::isfinite(point.x + point.y.value); });
  const auto has_error = [](const FigurePoint& point) { return point.y.error && std::isfinite(*point.y.error); };
  const bool has_errors = std::ranges::any_of(curve.points, has_error);
  for (FigurePoint& point : curve.points)
    point.flagged = point.flagged || point.y.shortfall > 0 || (has_errors && !has_error(point));
  if (!curve.points.empty()) curves.push_back(std::move(curve));
}

void Figure::add_level(std::string label, Style style, double y) {
  if (curves.empty()) return;
  const auto [left, right] = x_range(curves);
  add({std::move(label), style, kGrey, {{left, {y, {}}}, {right, {y, {}}}}, true});
}

bool Figure::is_worth_drawing() const {
  const std::vector<FigurePoint> own = own_points(curves);
  return std::ranges::any_of(own, [&](const FigurePoint& point) { return point.x != own.front().x; });
}

std::string Figure::full_caption() const {
  const FigureLayout layout(curves);
  bool is_shifted = false;
  for (std::size_t i = 0; i < curves.size(); ++i) is_shifted = is_shifted || layout.shifts(i);
  return caption + (is_shifted ? " Points at one place are set slightly apart." : "") +
         (layout.hidden > 0
              ? fmt::format(" {} hollow point{} beyond the axes.", layout.hidden, layout.hidden > 1 ? "s lie" : " lies")
              : "");
}

std::string Figure::csv() const {
  std::vector<Record> records;
  for (const Curve& curve : curves) {
    for (const FigurePoint& point : curve.points) {
      records.push_back({{"x", point.x},
                         {"y", point.y},
                         {"flagged", point.flagged ? 1 : 0},
                         {"curve", static_cast<int>(&curve - curves.data())},
                         {"label", curve.label}});
    }
  }
  return csv_of(records);
}

std::vector<FigurePoint> sampled(double from, double to, const std::function<double(double)>& function, int steps) {
  std::vector<FigurePoint> points;
  for (int step = 0; step <= steps; ++step) {
    const double x = std::lerp(from, to, 1.0 * step / steps);
    points.push_back({x, {function(x), {}}});
  }
  return points;
}

std::vector<FigurePoint> history_points(std::span<const double> values, double factor) {
  std::vector<FigurePoint> points;
  for (const double value : values) points.push_back({static_cast<double>(points.size()), {factor * value, {}}});
  return points;
}

}  // namespace fugacity
