// Where the parts of a figure go, so that the trusted points fill it and nothing hides them.
#pragma once

#include "host/output/formats/figure.hpp"

namespace fugacity {

bool has_symbols(Style style);
std::pair<double, double> x_range(std::span<const Curve> curves);
/// The points of the curves with symbols, or of all curves if none has any. Levels and diamonds never count.
std::vector<FigurePoint> own_points(std::span<const Curve> curves);

struct FigureLayout {
  std::pair<double, double> x, y;
  double x_tick = 1;
  std::vector<std::vector<double>> offsets;  ///< The shift in x of each point of each curve.
  int hidden = 0;                            ///< How many points with symbols lie beyond `y`.

  /// The curves' labels in the key, which has rows of its own at the top. A common beginning such as "β = " stands only
  /// in the first label that has it.
  std::vector<std::string> labels;
  int key_rows = 1;
  int key_characters = 0;  ///< The length of the key's longest label.

  /// The curves must have at least one point.
  explicit FigureLayout(std::span<const Curve> curves);
  /// Whether any point of this curve is shifted in x.
  [[nodiscard]] bool shifts(std::size_t curve) const;

 private:
  void fit_axes(std::span<const Curve> curves);
  void set_apart(std::span<const Curve> curves);
  void make_key(std::span<const Curve> curves);
};

}  // namespace fugacity
