#include "host/output/formats/figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "host/output/formats/plain_text.hpp"
#include "host/output/formats/records.hpp"

namespace fugacity {
namespace {

/// How gnuplot draws a style. Symbols are its point types; 0 is for a style without them.
struct Look {
  const char* line = nullptr;
  int symbol = 0;
  int flagged_symbol = 0;
};

Look look_of(Style style) {
  switch (style) {
    case Style::circles:
      return {nullptr, 7, 6};
    case Style::squares:
      return {nullptr, 5, 4};
    case Style::joined:
      return {"lines linewidth 0.7", 7, 6};
    case Style::crosses:
      return {nullptr, 2, 2};
    case Style::diamonds:
      return {nullptr, 12, 12};
    case Style::dots:
      return {"points pointtype 7 pointsize 0.3"};
    case Style::line:
      return {"lines"};
    case Style::dashed:
      return {"lines dashtype 2"};
    case Style::dotted:
      return {"lines dashtype 3"};
    case Style::steps:
      return {"histeps linewidth 1.5"};
  }
  return {};
}

/// The plot clauses for a curve whose rows in the CSV file start at `first_row`.
void add_clauses(std::vector<std::string>& clauses, const Curve& curve, std::size_t first_row) {
  const Look look = look_of(curve.style);
  const auto add = [&](std::string_view columns, const std::string& drawing, bool in_key) {
    clauses.push_back(fmt::format("data skip 1 every ::{}::{} using {} with {} linecolor rgb '{}' {}", first_row,
                                  first_row + curve.points.size() - 1, columns, drawing, curve.colour,
                                  in_key && !curve.label.empty() ? "title " + gnuplot_text(curve.label) : "notitle"));
  };
  if (look.line != nullptr) add("1:2", look.line, look.symbol == 0);
  if (look.symbol == 0) return;
  const auto symbols = [](int type) { return fmt::format("points pointtype {} pointsize 0.7", type); };
  if (std::ranges::any_of(curve.points, [](const FigurePoint& point) { return point.y.error.has_value(); })) {
    add("1:2:3", "yerrorbars pointtype -1", false);
  }
  add("1:($4 > 0 ? NaN : $2)", symbols(look.symbol), true);
  if (std::ranges::any_of(curve.points, &FigurePoint::flagged)) {
    add("1:($4 > 0 ? $2 : NaN)", symbols(look.flagged_symbol), false);
  }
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

}  // namespace

std::string graded_colour(std::size_t index, std::size_t count) {
  constexpr std::array<std::array<double, 3>, 5> kStops{
      {{68, 40, 140}, {0, 114, 178}, {0, 158, 115}, {230, 159, 0}, {200, 40, 30}}};
  const double position = count > 1 ? 4.0 * static_cast<double>(index) / static_cast<double>(count - 1) : 1;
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
  for (FigurePoint& point : curve.points) point.flagged = point.flagged || point.y.shortfall > 0;
  if (!curve.points.empty()) curves.push_back(std::move(curve));
}

void Figure::add_level(std::string label, Style style, double y) {
  if (curves.empty()) return;
  const auto [left, right] = x_range(curves);
  add({std::move(label), style, kGrey, {{left, {y, {}}}, {right, {y, {}}}}});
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

std::string Figure::script(const std::string& title) const {
  std::vector<std::string> clauses;
  std::size_t row = 0;
  for (const Curve& curve : curves) {
    add_clauses(clauses, curve, row);
    row += curve.points.size();
  }
  const auto [left, right] = x_range(curves);
  const double margin = 0.04 * (right - left);
  return fmt::format(R"({mark}set encoding utf8
set terminal svg size 640,420 dynamic font 'sans-serif,13' background 'white'
set output '{name}.svg'
set datafile separator comma
data = '{name}.csv'
set title {title} noenhanced
set xlabel {x_label}
set ylabel {y_label}
set xrange [{left:.10g}:{right:.10g}]
set offsets 0, 0, graph 0.03, graph 0.03
set key outside right top Left reverse samplen 2 font ',11'
set errorbars 0.6
set pointintervalbox 0.001
plot {clauses}
)",
                     fmt::arg("mark", kScriptMark), fmt::arg("name", name), fmt::arg("title", gnuplot_text(title)),
                     fmt::arg("x_label", gnuplot_text(x_label)), fmt::arg("y_label", gnuplot_text(y_label)),
                     fmt::arg("left", left - margin), fmt::arg("right", right + margin),
                     fmt::arg("clauses", fmt::format("{}", fmt::join(clauses, ", \\\n     "))));
}

std::vector<FigurePoint> sampled(double from, double to, const std::function<double(double)>& function) {
  constexpr int kSteps = 60;
  std::vector<FigurePoint> points;
  for (int step = 0; step <= kSteps; ++step) {
    const double x = std::lerp(from, to, 1.0 * step / kSteps);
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
