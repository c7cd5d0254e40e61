// Where the title, the key, the frame and the caption of a figure go. Each has a strip of its own, so none can cover
// the data. Lengths are in pixels of the SVG picture, from its top left corner.
#pragma once

#include "host/output/figures/figure_layout.hpp"

namespace fugacity {

struct FigureCanvas {
  static constexpr double kWidth = 560;
  static constexpr double kRight = 546;  ///< The frame's right edge.
  static constexpr double kTitleFont = 15;
  static constexpr double kKeyFont = 12.5;
  static constexpr double kCaptionFont = 11.5;
  static constexpr double kSample = 22;  ///< The width of a line or symbol in the key.

  /// A line of plain text.
  struct Line {
    std::string text;
    double y;
  };
  struct KeyEntry {
    const Curve* curve;
    std::string label;  ///< A common beginning such as "β = " stands only in the first label that has it.
    double x;
    double y;
  };

  double left = 0;  ///< This and the next two are the frame's other edges.
  double top = 0;
  double bottom = 0;
  double height = 0;  ///< Without the caption, which only the PDF file has.
  double height_with_caption = 0;
  std::vector<Line> title;
  std::vector<Line> subject;
  std::vector<Line> caption;
  std::vector<KeyEntry> key;

  /// The texts are plain, and may be empty. The key points into `figure`.
  FigureCanvas(const Figure& figure, const FigureLayout& layout, const std::string& title_text,
               const std::string& subject_text, const std::string& caption_text);

 private:
  /// Lays the key out in rows from `top` on, and moves `top` below them.
  void place_key(const Figure& figure);
};

}  // namespace fugacity
