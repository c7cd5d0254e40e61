// The scans of several lattices laid over each other, and the figures of their limits.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/analysis/limits/quantities.hpp"
#include "host/io/text/text_file.hpp"
#include "host/output/formats/notation.hpp"
#include "host/output/limits/limit_output.hpp"

namespace fugacity {
namespace {

constexpr const char* kLimitBlack = "#000000";

const char* temperature_axis(TemperatureUnit unit) { return unit == TemperatureUnit::mev ? kMevAxis : kTpcAxis; }

/// The quantity's label without gnuplot's braces.
std::string plain_name(const std::string& quantity) {
  return replaced(replaced(limit_quantity(quantity).label, "{", ""), "}", "");
}

/// The scan's lattice and line. Where these do not tell it from the scans of another family, its action follows.
std::string scan_label(const Extrapolation& extrapolation, const ScanFamily& family, const LatticeScan& scan) {
  const bool needs_action = std::ranges::any_of(extrapolation.families, [&](const ScanFamily& other) {
    return other.name != family.name && other.scans.front().line == scan.line;
  });
  const std::string rest = needs_action ? family.name : extrapolation.families.size() > 1 ? scan.line : "";
  return gnuplot_markup(scan.extents.to_string() + (rest.empty() ? "" : ", " + rest));
}

FigurePoint limit_figure_point(double x, const LimitValue& value) { return {x, value.total(), !value.remark.empty()}; }

/// The limits of one quantity that exist, at each temperature.
using LimitCurve = std::vector<const Limit*>;

/// One curve for each N_t at infinite volume, or else one for each volume in the continuum.
std::vector<LimitCurve> limit_curves(const ScanFamily& family, const std::string& quantity, bool in_continuum) {
  std::vector<LimitCurve> curves;
  for (const Limit& limit : family.limits) {
    if (limit.quantity != quantity || limit.time_extent.has_value() == in_continuum || !limit.fit.result.exists())
      continue;
    if (curves.empty() || limit_title(*curves.back().front()) != limit_title(limit)) curves.emplace_back();
    curves.back().push_back(&limit);
  }
  return curves;
}

/// The points of the last curve's fits beside their limit, and any other limits.
Figure limits_against_temperature(const std::vector<LimitCurve>& volumes, const std::vector<LimitCurve>& continua,
                                  Figure figure) {
  const LimitCurve& last = continua.empty() ? volumes.back() : continua.back();
  std::vector<std::pair<double, Curve>> inputs;  // By LimitPoint::x.
  for (const Limit* const limit : last) {
    for (const LimitPoint& point : limit->fit.points) {
      auto home = std::ranges::find_if(inputs, [&](const auto& own) { return own.first == point.x; });
      if (home == inputs.end()) {
        const std::string label = fmt::format("{} = {:.3g}", continua.empty() ? "LT" : "N_t", 1 / point.x);
        home = inputs.insert(home, {point.x, {label, Style::points_in_band}});
      }
      home->second.points.push_back(limit_figure_point(limit->temperature, point.value));
    }
  }
  std::ranges::sort(inputs, std::greater{}, [](const auto& own) { return own.first; });
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    inputs[i].second.colour = graded_colour(inputs.size() - i, inputs.size() + 1);
    figure.add(inputs[i].second);
  }
  Curve limits{continua.empty() ? "infinite volume" : "continuum", Style::squares, kLimitBlack};
  for (const Limit* const limit : last)
    limits.points.push_back(limit_figure_point(limit->temperature, limit->fit.result));
  figure.add(limits);
  figure.caption = fmt::format("{} against T. {}, beside the interpolated values that enter it.", figure.caption,
                               limit_title(*last.front()));
  return figure;
}

/// The fits at up to three temperatures, against x to this power.
Figure fits_figure(const LimitCurve& curve, TemperatureUnit unit, int power, Figure figure) {
  constexpr double kSlightWeight = 0.1;
  const std::size_t count = std::min<std::size_t>(3, curve.size());
  for (std::size_t i = 0; i < count; ++i) {
    const Limit& limit = *curve[count == 1 ? 0 : i * (curve.size() - 1) / (count - 1)];
    const std::string colour = std::array{kBlue, kRed, kGreen}.at(i);
    Curve data{
        unit == TemperatureUnit::none ? "" : fmt::format("{} = {:.4g}", temperature_axis(unit), limit.temperature),
        Style::circles,
        colour,
        {limit_figure_point(0, limit.fit.result)}};
    for (const LimitPoint& point : limit.fit.points)
      data.points.push_back(limit_figure_point(std::pow(point.x, power), point.value));
    figure.add(data);
    for (const FormFit& fit : limit.fit.fits) {
      const bool is_best = &fit == &limit.fit.best();
      if (!is_best && fit.weight < kSlightWeight) continue;
      std::vector<FigurePoint> line = sampled(0, limit.fit.points[fit.left_out].x, [&](double x) { return fit.at(x); });
      for (FigurePoint& point : line) point.x = std::pow(point.x, power);
      figure.add({"", is_best ? Style::line : Style::dotted, colour, line});
    }
  }
  if (curve.front()->known) figure.add_baseline("known value in the continuum", Style::dashed, *curve.front()->known);
  figure.caption += ". " + limit_title(*curve.front()) +
                    ". The point at 0 is the average over all forms, with its whole error. The full line is the best "
                    "form, and dotted ones have a weight of 0.1 or more.";
  return figure;
}

}  // namespace

std::vector<Figure> overlay_figures(const Extrapolation& extrapolation) {
  std::vector<Figure> figures;
  for (const TemperatureUnit unit : {TemperatureUnit::tpc, TemperatureUnit::mev}) {
    for (const std::string& quantity : extrapolation.drawn) {
      std::vector<Curve> curves;
      for (const ScanFamily& family : extrapolation.families) {
        for (const LatticeScan& scan : family.scans) {
          if (scan.unit != unit || !scan.series.contains(quantity)) continue;
          Curve& curve = curves.emplace_back(Curve{scan_label(extrapolation, family, scan), Style::points_in_band});
          for (const auto& [temperature, value] : scan.series.at(quantity).points)
            curve.points.push_back(point_at(temperature, value.total(), !value.remark.empty()));
        }
      }
      if (curves.size() < 2) continue;
      Figure& figure =
          figures.emplace_back(Figure{quantity + (unit == TemperatureUnit::mev ? "-mev" : ""),
                                      plain_name(quantity) + " on all lattices. The values are as they were measured.",
                                      temperature_axis(unit), limit_quantity(quantity).label});
      for (std::size_t i = 0; i < curves.size(); ++i) {
        curves[i].colour = graded_colour(curves.size() - 1 - i, curves.size());
        figure.add(curves[i]);
      }
    }
  }
  return figures;
}

std::vector<Figure> limit_figures(const ScanFamily& family, const std::string& quantity) {
  const std::vector<LimitCurve> volumes = limit_curves(family, quantity, false);
  const std::vector<LimitCurve> continua = limit_curves(family, quantity, true);
  if (volumes.empty() && continua.empty()) return {};
  const TemperatureUnit unit = family.scans.front().unit;
  const std::string& label = limit_quantity(quantity).label;
  std::vector figures{limits_against_temperature(
      volumes, continua, {quantity, "The limit of " + plain_name(quantity), temperature_axis(unit), label})};
  if (!volumes.empty())
    figures.push_back(
        fits_figure(volumes.back(), unit, 3,
                    {quantity + "-volume", plain_name(quantity) + " towards infinite volume", "1/(VT^3)", label}));
  if (!continua.empty())
    figures.push_back(
        fits_figure(continua.back(), unit, 2,
                    {quantity + "-continuum", plain_name(quantity) + " towards the continuum", "1/N_t^2", label}));
  return figures;
}

}  // namespace fugacity
