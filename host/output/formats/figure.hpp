// A figure as data, and its form as a CSV file and a gnuplot script.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "host/statistics/estimate.hpp"

namespace fugacity {

struct FigurePoint {
  double x = 0;
  Estimate y;
  bool flagged = false;  ///< Whether the point is doubtful, and so drawn hollow.
};

enum class Style { circles, squares, joined, crosses, diamonds, dots, line, dashed, dotted, steps };

/// The colours of curves. For colour-blind readers they differ in lightness too, and none is a pure red or green.
inline constexpr const char* kBlue = "#14388c";
inline constexpr const char* kRed = "#d95f02";
inline constexpr const char* kGreen = "#56b4c9";
inline constexpr const char* kGrey = "#777777";
/// Colour `index` of `count`, from dark to light.
std::string graded_colour(std::size_t index, std::size_t count);

struct Curve {
  std::string label;  ///< In gnuplot's markup, so never from a user. Empty for no entry in the key.
  Style style = Style::circles;
  std::string colour = kBlue;
  std::vector<FigurePoint> points = {};
  bool is_level = false;  ///< Whether it is a horizontal line from Figure::add_level.
};

struct Figure {
  std::string name;     ///< The stem of its files' names.
  std::string caption;  ///< Plain text.
  std::string x_label;  ///< In gnuplot's markup, like y_label.
  std::string y_label;
  std::vector<Curve> curves = {};
  bool is_headline = false;  ///< The first three such figures of a page go on its first screen.

  /// Adds the curve without its undefined points, unless none is left. Flags the points from short chains, and those
  /// that lack an error where others have one.
  void add(Curve curve);
  /// Adds a horizontal line at `y` across the curves that are there already. An empty figure gets none.
  void add_level(std::string label, Style style, double y);

  /// Whether its own data, without levels and the paper's diamonds, lie at more than one x.
  [[nodiscard]] bool is_worth_drawing() const;
  /// The caption, and a sentence each if the layout sets points apart or leaves some beyond the axes.
  [[nodiscard]] std::string full_caption() const;

  [[nodiscard]] std::string csv() const;
  /// The gnuplot script, which reads NAME.csv and writes NAME.svg and NAME.pdf. `title` is plain text.
  [[nodiscard]] std::string script(const std::string& title) const;
};

/// The first line of every script.
inline constexpr std::string_view kScriptMark =
    "# A figure of fugacity. To draw it, run gnuplot on this file in its directory.\n";

/// The points of a smooth curve: the function at `steps` + 1 evenly spaced x.
std::vector<FigurePoint> sampled(double from, double to, const std::function<double(double)>& function, int steps = 60);
/// The values times `factor`, against their index.
std::vector<FigurePoint> history_points(std::span<const double> values, double factor = 1);

}  // namespace fugacity
