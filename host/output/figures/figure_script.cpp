// A figure as a gnuplot script.
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "host/output/figures/figure_canvas.hpp"
#include "host/output/formats/notation.hpp"
#include "host/output/formats/plain_text.hpp"

namespace fugacity {

namespace {

constexpr double kBandOpacity = 0.25;
constexpr double kFlaggedBandOpacity = 0.1;

/// The look of the line, for the styles that have one. In SVG, gnuplot gives successive lines of one colour and width
/// the same dashes, so styles with other dashes need another width.
const std::map<Style, const char*> kLineLooks{{Style::joined, "linewidth 0.7"},
                                              {Style::line, "linewidth 1.1"},
                                              {Style::dashed, "linewidth 1.4 dashtype (7,5)"},
                                              {Style::dotted, "linewidth 1.6 dashtype (2,4)"},
                                              {Style::steps, "linewidth 1.5"},
                                              {Style::band, "linewidth 1.5"},
                                              {Style::points_in_band, "linewidth 0.9"}};

bool has_band(Style style) { return style == Style::band || style == Style::points_in_band; }

/// The colour mixed with this share of white.
std::string paled(const std::string& colour, double white) {
  if (colour.size() != 7 || colour.front() != '#') return colour;
  const unsigned long code = std::strtoul(&colour[1], nullptr, 16);
  std::string mixed = "#";
  for (const unsigned shift : {16U, 8U, 0U})
    mixed += fmt::format("{:02x}", std::lround(std::lerp(static_cast<double>(code >> shift & 0xFFU), 255.0, white)));
  return mixed;
}

/// The ranges of indices, with both ends included, over which all neighbouring points pass the test.
template <class Test>
std::vector<std::pair<std::size_t, std::size_t>> stretches(const Curve& curve, const Test& passes) {
  std::vector<std::pair<std::size_t, std::size_t>> found;
  for (std::size_t k = 1; k < curve.points.size(); ++k) {
    if (!passes(curve.points[k - 1], curve.points[k])) continue;
    if (found.empty() || found.back().second != k - 1) found.emplace_back(k - 1, k);
    found.back().second = k;
  }
  return found;
}

/// The commands that draw the curves, and their samples in the key.
class CurvePainter {
 public:
  CurvePainter(const ShownFigure& figure, const FigureLayout& layout) : figure_(figure), layout_(layout) {}

  /// The clauses of `plot`. Bands lie at the back, then come the paper's points, and ours are on top.
  [[nodiscard]] std::vector<std::string> clauses() const {
    std::vector<std::string> all;
    const std::vector<Curve>& curves = figure_.curves;
    for (const Curve& curve : curves) add_band(all, curve);
    for (const Curve& curve : curves) {
      if (curve.style == Style::diamonds) add_points(all, curve);
    }
    for (const Curve& curve : curves) add_line(all, curve);
    for (const Curve& curve : curves) {
      if (curve.style != Style::diamonds && has_symbols(curve.style)) add_points(all, curve);
    }
    return all;
  }

  [[nodiscard]] std::string key_entry(const FigureCanvas::KeyEntry& entry) const {
    const Curve& curve = *entry.curve;
    const double end = entry.x + FigureCanvas::kSample;
    const auto place = [&](double x, double lower = 0) {
      return fmt::format("screen X({:.0f}),Y({:.0f})", x, entry.y + lower);
    };
    std::string commands;
    if (has_band(curve.style)) {
      commands +=
          fmt::format("  set object rectangle from {} to {} noclip fillcolor rgb '{}' fillstyle solid noborder\n",
                      place(entry.x, -5), place(end, 5), paled(curve.colour, 1 - kBandOpacity));
    }
    if (kLineLooks.contains(curve.style)) {
      commands += fmt::format("  set arrow from {} to {} nohead {} linecolor rgb '{}' front\n", place(entry.x),
                              place(end), kLineLooks.at(curve.style), curve.colour);
    }
    if (has_symbols(curve.style) || curve.style == Style::dots) {
      const bool is_hollow = !curve.points.empty() && std::ranges::all_of(curve.points, &FigurePoint::flagged);
      commands += fmt::format("  set label '' at {} point {} front\n", place((entry.x + end) / 2),
                              symbol_look(curve, is_hollow, ink(curve)));
    }
    return commands + fmt::format("  set label {} at {} font ',{}'\n", gnuplot_text(entry.label), place(end + 4),
                                  FigureCanvas::kKeyFont);
  }

  /// An arrow at the frame for each point beyond it.
  [[nodiscard]] std::string outlier_arrows() const {
    std::string commands;
    for (const auto& [curve, x, is_above] : layout_.outliers) {
      commands += fmt::format(
          "  set arrow from first {0:.6g}, graph {1} to first {0:.6g}, graph {2} filled size screen 0.014,20 fixed "
          "linecolor rgb '{3}' front\n",
          x, is_above ? 0.94 : 0.06, is_above ? 0.995 : 0.005, ink(figure_.curves[curve]));
    }
    return commands;
  }

 private:
  static std::string ink(const Curve& curve) {
    return curve.style == Style::diamonds ? paled(curve.colour, curve.colour == kGrey ? 0.2 : 0.45) : curve.colour;
  }

  [[nodiscard]] std::size_t index_of(const Curve& curve) const { return &curve - figure_.curves.data(); }

  /// The curve's point type in gnuplot. Each colour has its own shape, for greyscale.
  [[nodiscard]] int symbol_of(const Curve& curve) const {
    if (curve.style == Style::crosses) return 2;
    if (curve.style == Style::diamonds) return 13;
    if (curve.style == Style::squares) return 5;
    if (!figure_.symbol_key.empty()) return 7;
    std::vector<std::string> colours;
    for (const Curve& other : figure_.curves) {
      const bool has_own_shape =
          other.style == Style::circles || other.style == Style::joined || other.style == Style::points_in_band;
      if (has_own_shape && std::ranges::count(colours, other.colour) == 0) colours.push_back(other.colour);
    }
    const bool has_squares = std::ranges::count(figure_.curves, Style::squares, &Curve::style) > 0;
    const std::vector shapes = has_squares ? std::vector{7, 9, 11, 15} : std::vector{7, 5, 9, 11, 15};
    return shapes.at((std::ranges::find(colours, curve.colour) - colours.begin()) % shapes.size());
  }

  /// The hollow form of an odd, filled point type is the type before.
  [[nodiscard]] std::string symbol_look(const Curve& curve, bool is_hollow, const std::string& colour) const {
    const int symbol = curve.style == Style::dots ? 7 : symbol_of(curve);
    const char* const size = curve.style == Style::dots ? "0.3*scale"
                             : symbol == 7              ? "0.7*scale"
                             : symbol == 5              ? "0.62*scale"
                             : symbol == 13             ? "diamond"
                                                        : "0.8*scale";
    return fmt::format("pointtype {} pointsize {} linecolor rgb '{}'", is_hollow ? symbol - symbol % 2 : symbol, size,
                       colour);
  }

  /// The x of the curve's points, as an expression. `first` is the index of the first point that is read.
  [[nodiscard]] std::string x_of(const Curve& curve, std::size_t first = 0) const {
    return layout_.shifts(index_of(curve)) ? fmt::format("($1+apart{}[$0+{}])", index_of(curve), first + 1) : "($1)";
  }

  [[nodiscard]] std::string clause(const Curve& curve, std::pair<std::size_t, std::size_t> points,
                                   const std::string& columns, const std::string& drawing) const {
    const std::size_t row = figure_.first_rows[index_of(curve)];
    return fmt::format("data skip 1 every ::{}::{} using {} notitle with {}", row + points.first, row + points.second,
                       columns, drawing);
  }

  /// A band does not lead to a wild point, whose error would flood the frame.
  [[nodiscard]] bool are_joined(const Curve& curve, const FigurePoint& a, const FigurePoint& b) const {
    const auto is_wild = [&](const FigurePoint& point) {
      return point.flagged && error_of(point) > (layout_.y.second - layout_.y.first) / 4;
    };
    return !figure_.has_wild_points || curve.style == Style::band || !(is_wild(a) || is_wild(b));
  }

  void add_band(std::vector<std::string>& all, const Curve& curve) const {
    if (!has_band(curve.style)) return;
    for (const bool is_flagged : {false, true}) {
      const auto belongs = [&](const FigurePoint& a, const FigurePoint& b) {
        return (a.flagged || b.flagged) == is_flagged && are_joined(curve, a, b) &&
               std::isfinite(a.y.error.value_or(kUndefined)) && std::isfinite(b.y.error.value_or(kUndefined));
      };
      for (const auto& points : stretches(curve, belongs)) {
        all.push_back(clause(curve, points, x_of(curve, points.first) + ":($2-$3):($2+$3)",
                             fmt::format("filledcurves fillstyle transparent solid {} noborder linecolor rgb '{}'",
                                         is_flagged ? kFlaggedBandOpacity : kBandOpacity, curve.colour)));
      }
    }
  }

  void add_line(std::vector<std::string>& all, const Curve& curve) const {
    const auto add = [&](std::pair<std::size_t, std::size_t> points, const char* look) {
      all.push_back(clause(curve, points, x_of(curve, points.first) + ":2",
                           fmt::format("{} {} linecolor rgb '{}'", curve.style == Style::steps ? "histeps" : "lines",
                                       look, curve.colour)));
    };
    const std::pair<std::size_t, std::size_t> whole{0, curve.points.size() - 1};
    if (curve.style == Style::dots)
      all.push_back(clause(curve, whole, "1:2", "points " + symbol_look(curve, false, curve.colour)));
    if (!kLineLooks.contains(curve.style)) return;
    if (curve.is_level) {
      all.push_back(fmt::format("{:.10e} notitle with lines {} linecolor rgb '{}'", curve.points.front().y.value,
                                kLineLooks.at(curve.style), curve.colour));
    } else if (has_band(curve.style)) {
      const auto is_trusted = [](const FigurePoint& a, const FigurePoint& b) { return !a.flagged && !b.flagged; };
      for (const auto& points : stretches(curve, is_trusted)) add(points, kLineLooks.at(curve.style));
      const auto is_doubtful = [&](const FigurePoint& a, const FigurePoint& b) {
        return !is_trusted(a, b) && are_joined(curve, a, b);
      };
      for (const auto& points : stretches(curve, is_doubtful)) add(points, "linewidth 1.0 dashtype (5,4)");
    } else {
      add(whole, kLineLooks.at(curve.style));
    }
  }

  void add_points(std::vector<std::string>& all, const Curve& curve) const {
    const std::string x = x_of(curve);
    const auto add = [&](const std::string& columns, const std::string& drawing) {
      all.push_back(clause(curve, {0, curve.points.size() - 1}, columns, drawing));
    };
    const auto bars = [](double width, const std::string& colour) {
      return fmt::format("vectors nohead linewidth {} linecolor rgb '{}'", width, colour);
    };
    const bool is_paper = curve.style == Style::diamonds;
    // The paper's points stand at the x of ours, which show its error.
    if (!is_paper && std::ranges::any_of(curve.points, [](const FigurePoint& point) { return point.x_error > 0; }))
      add(fmt::format("({}-$7):2:(2*$7):(0)", x), bars(0.8, paled(curve.colour, 0.35)));
    if (std::ranges::any_of(curve.points, [](const FigurePoint& point) { return error_of(point) > 0; }))
      add(x + ":($2-$3):(0):(2*$3)", is_paper ? bars(3.5, paled(curve.colour, 0.65)) : bars(1.1, curve.colour));
    if (!std::ranges::all_of(curve.points, &FigurePoint::flagged))
      add(x + ":($4 > 0 ? NaN : $2)", "points " + symbol_look(curve, false, ink(curve)));
    if (std::ranges::none_of(curve.points, &FigurePoint::flagged)) return;
    add(x + ":($4 > 0 ? $2 : NaN)", "points " + symbol_look(curve, false, "#ffffff"));
    add(x + ":($4 > 0 ? $2 : NaN)", "points " + symbol_look(curve, true, ink(curve)));
  }

  const ShownFigure& figure_;
  const FigureLayout& layout_;
};

std::string offset_arrays(const FigureLayout& layout) {
  std::string lines;
  for (std::size_t i = 0; i < layout.offsets.size(); ++i) {
    if (layout.shifts(i))
      lines += fmt::format("array apart{}[{}] = [{:.3g}]\n", i, layout.offsets[i].size(),
                           fmt::join(layout.offsets[i], ", "));
  }
  return lines;
}

std::string x_tick_commands(const FigureLayout& layout) {
  if (!layout.is_logarithmic) return fmt::format("set xtics {:.3g} offset 0,0.2\n", layout.x_tick);
  return fmt::format("set logscale x\nset xtics ({:.3g}) offset 0,0.2\nunset mxtics\n",
                     fmt::join(layout.logarithmic_ticks(), ", "));
}

/// A title or subject with a name that the markup would misread is not typeset at all. A caption always is.
std::string text_commands(std::span<const FigureCanvas::Line> lines, double x, double font, const char* colour,
                          bool is_caption = false) {
  std::string commands;
  for (const auto& [text, y] : lines) {
    commands += fmt::format(
        "{}set label {} at screen X({:.0f}),Y({:.0f}) font ',{}' textcolor rgb '{}'\n", is_caption ? "    " : "  ",
        is_caption ? gnuplot_text(gnuplot_markup(text)) : typeset_gnuplot(text), x, y, font, colour);
  }
  return commands;
}

}  // namespace

std::string Figure::script(const std::string& subtitle, const FigureOptions& options) const {
  constexpr double kPdfWidthInCm = 12;
  const ShownFigure shown(*this, options);
  const FigureLayout layout(shown, options);
  const std::string whole = full_caption(options);
  const FigureCanvas canvas =
      options.has_titles
          ? FigureCanvas(shown, layout, title(), subtitle, whole.substr(std::min(whole.size(), title().size() + 1)))
          : FigureCanvas(shown, layout, "", "", "");
  const CurvePainter painter(shown, layout);
  std::string marks = text_commands(canvas.title, canvas.left, FigureCanvas::kTitleFont, "#000000") +
                      text_commands(canvas.subject, canvas.left, FigureCanvas::kKeyFont, "#555555");
  for (const FigureCanvas::KeyEntry& entry : canvas.key) marks += painter.key_entry(entry);
  return fmt::format(
      R"({mark}reset
set encoding utf8
set datafile separator comma
data = '{name}.csv'
{offsets}set xlabel {x_label} offset 0,0.6
set ylabel {y_label} offset 0.6,0
{x_ticks}set ytics {y_tick:.3g}
set xrange [{x_first:.12g}:{x_last:.12g}]
set yrange [{y_first:.12g}:{y_last:.12g}]
set tics front scale 0.7
set clip two
set samples 2
unset key
# The title, the key and the caption are labels. Their places are in pixels from the top left corner.
X(pixels) = pixels / {width:.1f}
Y(pixels) = 1 - pixels / height
do for [format in 'svg pdf'] {{
  unset label
  unset arrow
  unset object
  if (format eq 'svg') {{
    height = {height:.1f}
    scale = 1.0
    diamond = 0.75
    set terminal svg size {width},height dynamic font 'sans-serif,14' background 'white'
  }} else {{
    height = {pdf_height:.1f}
    scale = 0.8
    diamond = 0.95
    set terminal pdfcairo size {pdf_width}cm,(height*{pdf_width}/{width})cm font 'Helvetica,14' fontscale 0.455 linewidth 1.2 dashlength 1.8 background 'white'
{caption}  }}
  set lmargin at screen X({left:.0f})
  set rmargin at screen X({right:.0f})
  set tmargin at screen Y({top:.0f})
  set bmargin at screen Y({bottom:.0f})
{marks}  set output '{name}.' . format
  plot {clauses}
  unset output
}}
)",
      fmt::arg("mark", kScriptMark), fmt::arg("name", name), fmt::arg("offsets", offset_arrays(layout)),
      fmt::arg("x_label", gnuplot_text(x_label)), fmt::arg("y_label", gnuplot_text(y_label)),
      fmt::arg("x_ticks", x_tick_commands(layout)), fmt::arg("y_tick", layout.y_tick),
      fmt::arg("x_first", layout.x.first), fmt::arg("x_last", layout.x.second), fmt::arg("y_first", layout.y.first),
      fmt::arg("y_last", layout.y.second), fmt::arg("width", FigureCanvas::kWidth), fmt::arg("height", canvas.height),
      fmt::arg("pdf_width", kPdfWidthInCm), fmt::arg("pdf_height", canvas.height_with_caption),
      fmt::arg("left", canvas.left), fmt::arg("right", FigureCanvas::kRight), fmt::arg("top", canvas.top),
      fmt::arg("bottom", canvas.bottom), fmt::arg("marks", marks + painter.outlier_arrows()),
      fmt::arg("caption", text_commands(canvas.caption, canvas.left, FigureCanvas::kCaptionFont, "#333333", true)),
      fmt::arg("clauses", fmt::format("{}", fmt::join(painter.clauses(), ", \\\n       "))));
}

}  // namespace fugacity
