// What a user can choose about the figures of a page.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/settings/option.hpp"

namespace fugacity {

/// Among the names of figures or of series, this word stands for all of them.
inline constexpr const char* kAllNames = "all";

struct FigureOptions {
  using Range = std::pair<double, double>;

  /// Patterns, as in a shell, of the figures to write and to show. Without any, all figures are written and the page
  /// shows the most important ones.
  std::vector<std::string> figures{};
  std::vector<std::string> series{};  ///< Patterns of the series to draw. A figure with none of them keeps its own.
  std::optional<Range> x_range{};
  std::optional<Range> y_range{};
  bool has_titles = true;  ///< Whether the pictures have a title, and the PDF files also a caption.
  bool has_paper = true;   ///< Whether the paper's points are drawn.
  bool has_baselines = true;
  bool shifts_points = false;  ///< Whether points that overlap are set apart in x.
  bool is_linear = false;      ///< Whether even a wide range of temperatures gets a linear axis.
  bool only_lists = false;     ///< Whether the figures are only named, and nothing is written.

  bool operator==(const FigureOptions&) const = default;
  /// Throws InputError for ranges that are empty, or that come without a choice of figures.
  void check() const;
};

/// The options that suit any figure. They write into `options`, which must outlive them.
Options appearance_options(FigureOptions& options);
/// The appearance_options, and those that choose figures, series and ranges.
Options options_of(FigureOptions& options);

/// Whether the name matches the pattern, in which * stands for any text and ? for one character.
bool matches_name(const std::string& pattern, const std::string& name);

}  // namespace fugacity
