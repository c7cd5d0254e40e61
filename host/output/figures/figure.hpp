// A figure as data, and its form as a CSV file and a gnuplot script.
#pragma once

#include <functional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "host/output/figures/figure_options.hpp"
#include "host/statistics/estimate.hpp"

namespace fugacity {

struct FigurePoint {
  double x = 0;
  Estimate y;
  bool flagged = false;  ///< Whether the point is doubtful, and so drawn hollow.
  double x_error = 0;
};

/// The point at a measured x.
FigurePoint point_at(const Estimate& x, const Estimate& y, bool flagged = false);

enum class Style {
  circles,
  squares,
  joined,
  crosses,
  diamonds,  ///< Only for the paper's points.
  dots,
  line,
  dashed,
  dotted,
  steps,
  band,            ///< A line in the band of its errors.
  points_in_band,  ///< A band with a symbol at each measured point.
};

/// The labels of the temperature's axes. Such an axis is logarithmic where its range is wide.
inline constexpr const char* kTpcAxis = "T/T_{pc}";
inline constexpr const char* kMevAxis = "T [MeV]";

/// The colours of curves. For colour-blind readers they differ in lightness too, and none is a pure red or green.
inline constexpr const char* kBlue = "#14388c";
inline constexpr const char* kRed = "#d95f02";
inline constexpr const char* kGreen = "#35a3bd";
inline constexpr const char* kGrey = "#777777";
/// Colour `index` of `count`, from dark to light.
std::string graded_colour(std::size_t index, std::size_t count);

/// A curve with a label is a series, which users can choose. The paper's points, baselines and curves without a label
/// come and go with the series that has their colour and `member`, unless they are grey.
struct Curve {
  std::string label;  ///< In gnuplot's markup; see gnuplot_markup for a user's text. Empty for no entry in the key.
  Style style = Style::circles;
  std::string colour = kBlue;
  std::vector<FigurePoint> points = {};
  bool is_level = false;  ///< Whether it is a horizontal line from Figure::add_level.
  /// Whether it is a gas or a formula to compare with. Its label then says if it is the lattice's or the continuum's.
  bool is_baseline = false;
  bool is_spare = false;  ///< Whether it is only in the CSV file, unless the user asks for it.
  /// Its place in a family of curves, as for rising μ. The members that are drawn get graded colours.
  std::optional<std::size_t> member = {};
};

struct Figure {
  std::string name;     ///< The stem of its files' names.
  std::string caption;  ///< Plain text. Its first sentence is the title.
  std::string x_label;  ///< In gnuplot's markup, like y_label.
  std::string y_label;
  std::vector<Curve> curves = {};
  bool is_headline = false;  ///< Whether it goes before all others when a page chooses its figures.
  bool is_minor = false;     ///< Whether it goes after all others.
  /// How the sentence "Hollow points …" ends.
  std::string doubt = "have a short chain or a remark in the tables";
  /// Whether flagged values can be meaningless, as ratios of noise are. Only then may they lie beyond the axes.
  bool has_wild_points = false;
  /// Entries of the key that explain symbols. If there are any, a curve's symbol does not depend on its colour.
  std::vector<Curve> symbol_key = {};
  std::string subject = {};  ///< The line or ensemble, in plain text, if it is not that of the figures around it.

  /// Adds the curve without its undefined points, unless none is left. Flags the points from short chains, and those
  /// that lack an error where others have one.
  void add(Curve curve);
  /// Adds a horizontal line at `y` across the curves that are there already. An empty figure gets none.
  void add_level(std::string label, Style style, double y);
  /// Adds a level that is a baseline.
  void add_baseline(std::string label, Style style, double y, const std::string& colour = kGrey);
  /// Makes members of the family spare until only `most` are left, evenly spread from the first to the last.
  void keep_few_members(std::size_t most);

  /// Whether its own data, without levels and the paper's diamonds, lie at more than one x.
  [[nodiscard]] bool is_worth_drawing() const;
  /// The caption's first sentence, without its full stop.
  [[nodiscard]] std::string title() const;
  /// The caption, and what the reader must know of the symbols and axes as they are drawn.
  [[nodiscard]] std::string full_caption(const FigureOptions& options = {}) const;

  /// All curves, whether they are drawn or not.
  [[nodiscard]] std::string csv() const;
  /// The gnuplot script, which reads NAME.csv and writes NAME.svg and NAME.pdf. `subtitle` is plain text that stands
  /// under the title. Throws InputError if the options' range of x holds no point.
  [[nodiscard]] std::string script(const std::string& subtitle, const FigureOptions& options = {}) const;
};

/// The figures, with the codes of the doubts that taint their results at the end of each caption.
std::vector<Figure> with_doubts(std::vector<Figure> figures, const std::set<std::string>& codes);

/// The first line of every script.
inline constexpr std::string_view kScriptMark =
    "# A figure of fugacity. To draw it, run gnuplot on this file in its directory.\n";

/// The points of a smooth curve: the function at `steps` + 1 evenly spaced x.
std::vector<FigurePoint> sampled(double from, double to, const std::function<double(double)>& function, int steps = 60);
/// The values times `factor`, against their index.
std::vector<FigurePoint> history_points(std::span<const double> values, double factor = 1);

}  // namespace fugacity
