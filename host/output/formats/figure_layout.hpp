// Where the parts of a figure go, so that the trusted points fill it and nothing hides them.
#pragma once

#include "host/output/formats/figure.hpp"

namespace fugacity {

bool has_symbols(Style style);
std::pair<double, double> x_range(std::span<const Curve> curves);
/// Those with symbols, or all if none has any. Levels and diamonds never count.
std::vector<FigurePoint> own_points(std::span<const Curve> curves);

struct FigureLayout {
  std::pair<double, double> x, y;
  double x_tick = 1;
  std::vector<std::vector<double>> offsets;  ///< In x, for each point of each curve.
  int hidden = 0;                            ///< Flagged points beyond `y`.

  /// The key has rows of its own at the top. What most labels begin with stands only in the first of them.
  std::vector<std::string> labels;
  int key_rows = 1;
  int key_characters = 0;  ///< Of its longest label.

  /// There must be a point.
  explicit FigureLayout(std::span<const Curve> curves);
  [[nodiscard]] bool shifts(std::size_t curve) const;

 private:
  void fit_axes(std::span<const Curve> curves);
  void set_apart(std::span<const Curve> curves);
  void make_key(std::span<const Curve> curves);
};

}  // namespace fugacity
