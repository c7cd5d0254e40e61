#include "host/output/figures/figure_canvas.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <sstream>

#include "host/output/formats/notation.hpp"

namespace fugacity {

namespace {

/// The width of a text in gnuplot's markup, for DejaVu Sans, which is the widest of the usual fonts.
double printed_width(std::string_view markup, double font) {
  const auto is_among = [](char c, std::string_view characters) {
    return characters.find(c) != std::string_view::npos;
  };
  double width = 0;
  bool is_index = false;
  for (const char c : markup) {
    if (c == '{' || c == '}') is_index = c == '{';
    if ((c & 0xC0) == 0x80 || is_among(c, "_^{}\\")) continue;
    const double em = is_among(c, " ijl.,:;/'|!I") ? 0.32
                      : is_among(c, "frt()-")      ? 0.4
                      : is_among(c, "mwMW=")       ? 0.9
                                                   : 0.64;
    width += em * (is_index ? 0.8 : 1);
  }
  return width * font;
}

/// Breaks the text into lines of this width from `y` on, and moves `y` below them.
std::vector<FigureCanvas::Line> broken_into_lines(const std::string& text, double font, double width, double& y) {
  const double spacing = 1.4 * font;
  std::vector<FigureCanvas::Line> lines;
  std::istringstream words(text);
  for (std::string word; std::getline(words, word, ' ');) {
    if (word.empty()) continue;
    if (!lines.empty() && printed_width(gnuplot_markup(lines.back().text + ' ' + word), font) <= width) {
      lines.back().text += ' ' + word;
      continue;
    }
    lines.push_back({word, y + spacing / 2});
    y += spacing;
  }
  return lines;
}

/// How many characters the longest label of a tick on the axis of y has.
double tick_characters(const FigureLayout& layout) {
  const double largest = std::max(std::abs(layout.y.first), std::abs(layout.y.second));
  const double decimals = std::max(0.0, -std::floor(std::log10(1.001 * layout.y_tick)));
  const double digits = std::max(1.0, std::floor(std::log10(largest)) + 1);
  return std::min(9.0, 1 + digits + (decimals > 0 ? decimals + 1 : 0));
}

}  // namespace

FigureCanvas::FigureCanvas(const Figure& figure, const FigureLayout& layout, const std::string& title_text,
                           const std::string& subject_text, const std::string& caption_text)
    : left(std::max(70.0, 44 + 10 * tick_characters(layout))), top(6) {
  constexpr double kUsualBottom = 390;
  constexpr double kLowestFrame = 280;
  constexpr double kHighestFrame = 330;
  constexpr double kAxisStrip = 50;
  title = broken_into_lines(title_text, kTitleFont, kRight - left, top);
  subject = broken_into_lines(subject_text, kKeyFont, kRight - left, top);
  place_key(figure);
  top += 6;
  bottom = std::ceil(std::clamp(kUsualBottom, top + kLowestFrame, top + kHighestFrame));
  height = height_with_caption = bottom + kAxisStrip;
  caption = broken_into_lines(caption_text, kCaptionFont, kRight - left, height_with_caption);
  if (!caption.empty()) height_with_caption += 6;
}

void FigureCanvas::place_key(const Figure& figure) {
  constexpr double kRow = 19;
  constexpr double kGap = 12;
  std::vector<const Curve*> curves;
  for (const auto* const own : {&figure.curves, &figure.symbol_key}) {
    for (const Curve& curve : *own) {
      const auto is_same = [&](const Curve* known) {
        return known->style == Style::diamonds && known->label == curve.label;
      };
      if (!curve.label.empty() && std::ranges::none_of(curves, is_same)) curves.push_back(&curve);
    }
  }
  // A family comes first, in rising order, and the baselines last.
  std::ranges::stable_sort(curves, {}, [](const Curve* curve) {
    return std::tuple(curve->is_baseline, curve->style == Style::diamonds, !curve->member, curve->member);
  });
  std::string lead;
  double x = kRight;
  for (const Curve* const curve : curves) {
    std::string label = curve->label;
    if (!lead.empty() && label.starts_with(lead)) {
      label.erase(0, lead.size());
    } else {
      const std::size_t sign = label.find(" = ");
      lead = sign < label.find(", ") ? label.substr(0, sign + 3) : "";
    }
    const double width = kSample + 4 + printed_width(label, kKeyFont);
    if (x + width > kRight) {
      x = left;
      top += kRow;
    }
    key.push_back({curve, label, x, top - kRow / 2 + 2});
    x += width + kGap;
  }
}

}  // namespace fugacity
