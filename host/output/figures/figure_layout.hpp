// The axes of a figure, and where its points go.
#pragma once

#include "host/output/figures/figure_series.hpp"

namespace fugacity {

bool has_symbols(Style style);
/// The point's error in y, or 0 if it has none.
double error_of(const FigurePoint& point);
std::pair<double, double> x_range(std::span<const Curve> curves);
/// The points of the curves with symbols or bands, or of all curves if none has any. Levels, baselines and diamonds
/// never count.
std::vector<FigurePoint> own_points(std::span<const Curve> curves);

struct FigureLayout {
  /// A point with a symbol that lies above or below the frame.
  struct Outlier {
    std::size_t curve;
    double x;
    bool is_above;
  };

  std::pair<double, double> x, y;
  bool is_logarithmic = false;  ///< Whether the axis of x is.
  double x_tick = 1;            ///< The distance between ticks. A logarithmic axis has logarithmic_ticks.
  double y_tick = 1;
  std::vector<std::vector<double>> offsets;  ///< The shift in x of each point of each curve.
  std::vector<Outlier> outliers;

  /// The axes hold every point, flagged or not, unless the options give a range or the figure has wild points. Throws
  /// InputError if the range of x holds no point.
  explicit FigureLayout(const Figure& figure, const FigureOptions& options = {});
  /// Whether any point of this curve is shifted in x.
  [[nodiscard]] bool shifts(std::size_t curve) const;
  [[nodiscard]] bool has_shifts() const;
  /// Round numbers in the range of x, far enough apart for their labels.
  [[nodiscard]] std::vector<double> logarithmic_ticks() const;

 private:
  void fit_x(const Figure& figure, const FigureOptions& options);
  void fit_y(const Figure& figure);
  void set_apart(std::span<const Curve> curves);
  /// The place of this x in the frame, from 0 on the left to 1 on the right.
  [[nodiscard]] double across(double value) const;
  [[nodiscard]] bool is_in_range(const FigurePoint& point) const { return point.x >= x.first && point.x <= x.second; }
};

}  // namespace fugacity
