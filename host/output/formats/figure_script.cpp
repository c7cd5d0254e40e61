// A figure as a gnuplot script.
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "host/output/formats/figure_layout.hpp"
#include "host/output/formats/notation.hpp"
#include "host/output/formats/plain_text.hpp"

namespace fugacity {

namespace {

/// What follows `with` in gnuplot for the styles that are more than symbols.
const std::map<Style, const char*> kLineDrawings{{Style::joined, "lines linewidth 0.7"},
                                                 {Style::dots, "points pointtype 7 pointsize 0.3*scale"},
                                                 {Style::line, "lines"},
                                                 {Style::dashed, "lines linewidth 1.4 dashtype 2"},
                                                 {Style::dotted, "lines linewidth 1.4 dashtype 3"},
                                                 {Style::steps, "histeps linewidth 1.5"}};

/// The curve's point type in gnuplot. The hollow form of an odd, filled type is the type before. Each colour has its
/// own shape, for greyscale.
int symbol_of(const Curve& curve, bool has_squares, std::vector<std::string>& colours) {
  const std::vector shapes = has_squares ? std::vector{7, 9, 11, 15} : std::vector{7, 5, 9, 11, 15};
  if (curve.style == Style::crosses) return 2;
  if (curve.style == Style::diamonds) return 12;
  if (std::ranges::count(colours, curve.colour) == 0) colours.push_back(curve.colour);
  const auto place = static_cast<std::size_t>(std::ranges::find(colours, curve.colour) - colours.begin());
  return curve.style == Style::squares ? 5 : shapes.at(place % shapes.size());
}

std::vector<std::string> plot_clauses(std::span<const Curve> curves, const FigureLayout& layout) {
  std::vector<std::string> clauses;
  std::vector<std::string> colours;
  std::size_t first_row = 0;
  for (std::size_t i = 0; i < curves.size(); first_row += curves[i++].points.size()) {
    const Curve& curve = curves[i];
    const std::string x = layout.shifts(i) ? fmt::format("($1+apart{}[$0+1])", i) : "1";
    const auto add = [&](std::string_view columns, const std::string& drawing, bool in_key) {
      clauses.push_back(
          fmt::format("data skip 1 every ::{}::{} using {}:{} with {} linecolor rgb '{}' {}", first_row,
                      first_row + curve.points.size() - 1, x, columns, drawing, curve.colour,
                      in_key && !curve.label.empty() ? "title " + gnuplot_text(layout.labels[i]) : "notitle"));
    };
    if (kLineDrawings.contains(curve.style)) add("2", kLineDrawings.at(curve.style), !has_symbols(curve.style));
    if (!has_symbols(curve.style)) continue;
    const int symbol = symbol_of(curve, std::ranges::count(curves, Style::squares, &Curve::style) > 0, colours);
    const auto symbols = [](int type) { return fmt::format("points pointtype {} pointsize 0.75*scale", type); };
    if (std::ranges::any_of(curve.points, [](const FigurePoint& point) { return point.y.error.has_value(); }))
      add("2:3", "yerrorbars pointtype -1", false);
    const bool has_trusted = !std::ranges::all_of(curve.points, &FigurePoint::flagged);
    if (has_trusted) add("($4 > 0 ? NaN : $2)", symbols(symbol), true);
    if (std::ranges::any_of(curve.points, &FigurePoint::flagged))
      add("($4 > 0 ? $2 : NaN)", symbols(symbol - symbol % 2), !has_trusted);
  }
  return clauses;
}

std::string offset_arrays(const FigureLayout& layout) {
  std::string lines;
  for (std::size_t i = 0; i < layout.offsets.size(); ++i) {
    if (layout.shifts(i))
      lines += fmt::format("array apart{}[{}] = [{:.3g}]\n", i, layout.offsets[i].size(),
                           fmt::join(layout.offsets[i], ", "));
  }
  return lines;
}

}  // namespace

std::string Figure::script(const std::string& title) const {
  constexpr double kUnusedWidth = 0.15;  // The share of the room that gnuplot reserves for a label in the key.
  const FigureLayout layout(curves);
  return fmt::format(
      R"({mark}reset
set encoding utf8
set datafile separator comma
data = '{name}.csv'
{offsets}set title {title} offset 0,-0.7
set xlabel {x_label} offset 0,0.8
set ylabel {y_label} offset 0.8,0
set xtics {tick:.3g} offset 0,0.2
set tmargin at screen 0.92
set bmargin at screen 0.135
set rmargin at screen 0.97
set xrange [{left:.10g}:{right:.10g}]
set yrange [{bottom:.10g}:{top:.10g}]
set key inside top left vertical maxrows {rows} Left reverse samplen 1.2 width {narrower:.1f}
set errorbars 0.6
set pointintervalbox 0.001
do for [format in 'svg pdf'] {{
  if (format eq 'svg') {{
    set terminal svg size 560,400 dynamic font 'sans-serif,14' background 'white'
    set key font ',12'
    scale = 1.0
  }} else {{
    set terminal pdfcairo size 12cm,8.6cm font 'sans,12' background 'white'
    set key font ',10'
    scale = 0.8
  }}
  set output '{name}.' . format
  plot {clauses}
  unset output
}}
)",
      fmt::arg("mark", kScriptMark), fmt::arg("name", name), fmt::arg("title", typeset_gnuplot(title)),
      fmt::arg("x_label", gnuplot_text(x_label)), fmt::arg("y_label", gnuplot_text(y_label)),
      fmt::arg("left", layout.x.first), fmt::arg("right", layout.x.second), fmt::arg("bottom", layout.y.first),
      fmt::arg("top", layout.y.second), fmt::arg("rows", layout.key_rows), fmt::arg("tick", layout.x_tick),
      fmt::arg("narrower", -kUnusedWidth * layout.key_characters), fmt::arg("offsets", offset_arrays(layout)),
      fmt::arg("clauses", fmt::format("{}", fmt::join(plot_clauses(curves, layout), ", \\\n       "))));
}

}  // namespace fugacity
