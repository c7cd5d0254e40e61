#include "host/output/figures/figure.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "host/output/figures/figure_layout.hpp"
#include "host/output/formats/records.hpp"

namespace fugacity {

FigurePoint point_at(const Estimate& x, const Estimate& y, bool flagged) {
  return {x.value, y, flagged, std::isfinite(x.error.value_or(0)) ? x.error.value_or(0) : 0};
}

std::string graded_colour(std::size_t index, std::size_t count) {
  constexpr std::array<std::array<double, 3>, 5> kStops{
      {{20, 16, 80}, {106, 28, 129}, {184, 55, 105}, {226, 96, 56}, {232, 146, 16}}};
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

void Figure::add_baseline(std::string label, Style style, double y, const std::string& colour) {
  if (curves.empty() || !std::isfinite(y)) return;
  add_level(std::move(label), style, y);
  curves.back().colour = colour;
  curves.back().is_baseline = true;
}

void Figure::keep_few_members(std::size_t most) {
  std::vector<Curve> drawn = curves;
  std::erase_if(drawn, [](const Curve& curve) { return curve.is_spare; });
  const std::vector<std::size_t> members = members_of(drawn);
  if (members.size() <= most) return;
  std::set<std::size_t> kept;
  const double step = static_cast<double>(members.size() - 1) / static_cast<double>(std::max<std::size_t>(1, most - 1));
  for (std::size_t i = 0; i < most; ++i) kept.insert(members.at(std::lround(static_cast<double>(i) * step)));
  for (Curve& curve : curves) {
    if (curve.member && !kept.contains(*curve.member) && curve.style != Style::diamonds) curve.is_spare = true;
  }
}

bool Figure::is_worth_drawing() const {
  const std::vector<FigurePoint> own = own_points(curves);
  return std::ranges::any_of(own, [&](const FigurePoint& point) { return point.x != own.front().x; });
}

std::string Figure::title() const {
  const std::string sentence = caption.substr(0, caption.find(". "));
  return sentence.ends_with('.') ? sentence.substr(0, sentence.size() - 1) : sentence;
}

std::string Figure::full_caption(const FigureOptions& options) const {
  const ShownFigure shown(*this, options);
  const FigureLayout layout(shown, options);
  const auto any_curve = [&](const auto& test) { return std::ranges::any_of(shown.curves, test); };
  const auto is_flagged = [](const Curve& curve) { return std::ranges::any_of(curve.points, &FigurePoint::flagged); };
  std::string text = caption;
  if (any_curve(
          [](const Curve& curve) { return curve.style == Style::points_in_band && error_of(curve.points.back()) > 0; }))
    text += " Bands join the errors of the points by straight lines.";
  if (any_curve([&](const Curve& curve) { return has_symbols(curve.style) && is_flagged(curve); })) {
    text += fmt::format(" Hollow points {}.", doubt);
  } else if (any_curve([&](const Curve& curve) { return curve.style == Style::band && is_flagged(curve); })) {
    text += fmt::format(" Dashed parts {}.", doubt);
  }
  if (any_curve([](const Curve& curve) { return curve.style == Style::diamonds; }))
    text += " Pale diamonds are the results of Ejiri et al., arXiv:0909.2121, on 16x16x16x4 at the same couplings.";
  if (layout.is_logarithmic) text += " The axis of T is logarithmic.";
  if (layout.has_shifts()) text += " Overlapping points are set slightly apart in x.";
  if (const std::size_t count = layout.outliers.size(); count > 0)
    text += count > 1 ? fmt::format(" Arrows mark {} points beyond the axes.", count)
                      : " An arrow marks a point beyond the axes.";
  if (shown.series_left_out > 0) text += fmt::format(" The CSV file has {} more series.", shown.series_left_out);
  return text;
}

std::string Figure::csv() const {
  std::vector<Record> records;
  for (const Curve& curve : curves) {
    for (const FigurePoint& point : curve.points) {
      records.push_back({{"x", point.x},
                         {"y", point.y},
                         {"flagged", point.flagged ? 1 : 0},
                         {"curve", static_cast<int>(&curve - curves.data())},
                         {"label", curve.label},
                         {"x_error", point.x_error}});
    }
  }
  return csv_of(records);
}

std::vector<Figure> with_doubts(std::vector<Figure> figures, const std::set<std::string>& codes) {
  if (codes.empty()) return figures;
  for (Figure& figure : figures) figure.caption += fmt::format(" Doubtful: '{}'.", fmt::join(codes, "', '"));
  return figures;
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
