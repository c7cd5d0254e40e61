// Interpolation with two derivatives, by several rules whose differences show its error.
#pragma once

#include <span>
#include <vector>

namespace fugacity {

/// How the slopes at the nodes are chosen. Two nodes give a line by any rule.
enum class Interpolation {
  spline,     ///< For a continuous curvature. Each end has the slope of the cubic through four nodes.
  parabolas,  ///< By the parabola through the node and its neighbours.
  limited,    ///< Those of the spline, cut back where it would overshoot, as it does beside a jump.
};

/// A function with its first two derivatives, at one place.
struct Jet {
  double value = 0;
  double slope = 0;
  double curvature = 0;

  /// The same function by the variable `y`, which is given by the same variable as this jet.
  [[nodiscard]] Jet by(const Jet& y) const {
    const double first = slope / y.slope;
    return {value, first, (curvature - first * y.curvature) / (y.slope * y.slope)};
  }
};

class PiecewiseCubic {
 public:
  /// Takes two or more nodes, whose x rise strictly.
  PiecewiseCubic(std::span<const double> x, std::span<const double> y, Interpolation rule);

  /// The first and last cubic go on beyond the nodes.
  [[nodiscard]] Jet at(double x) const;
  /// The index of the node with which the cubic at x begins.
  [[nodiscard]] std::size_t piece_at(double x) const;

 private:
  [[nodiscard]] double secant(std::size_t piece) const;
  /// The slope at a node of the polynomial through `count` nodes around it.
  [[nodiscard]] double polynomial_slope(std::size_t node, std::size_t count) const;
  void match_curvatures();
  void limit_slopes();

  std::vector<double> x_, y_, slopes_;
};

}  // namespace fugacity
