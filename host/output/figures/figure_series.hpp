// The series of a figure, and which of them are drawn.
#pragma once

#include "host/output/figures/figure.hpp"

namespace fugacity {

/// The different values of Curve::member, in rising order.
std::vector<std::size_t> members_of(std::span<const Curve> curves);

/// The names by which users choose the figure's series. A label such as "μ_q/T = 0.4" gives "0.4", and any other is
/// spelled in ASCII with hyphens for blanks. The paper's points are "paper".
std::vector<std::string> series_names(const Figure& figure);

/// A figure with only the curves that are drawn, in their final colours.
struct ShownFigure : Figure {
  std::vector<std::size_t> first_rows;  ///< Where each curve begins among the rows of the whole figure's CSV file.
  int series_left_out = 0;

  ShownFigure(const Figure& whole, const FigureOptions& options);
};

}  // namespace fugacity
