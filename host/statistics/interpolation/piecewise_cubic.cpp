#include "host/statistics/interpolation/piecewise_cubic.hpp"

#include <algorithm>
#include <cmath>

namespace fugacity {

PiecewiseCubic::PiecewiseCubic(std::span<const double> x, std::span<const double> y, Interpolation rule)
    : x_(x.begin(), x.end()), y_(y.begin(), y.end()), slopes_(x.size()) {
  if (rule == Interpolation::parabolas) {
    for (std::size_t i = 0; i < x_.size(); ++i) slopes_[i] = polynomial_slope(i, 3);
    return;
  }
  slopes_.front() = polynomial_slope(0, 4);
  slopes_.back() = polynomial_slope(x_.size() - 1, 4);
  match_curvatures();
  if (rule == Interpolation::limited) limit_slopes();
}

double PiecewiseCubic::secant(std::size_t piece) const {
  return (y_[piece + 1] - y_[piece]) / (x_[piece + 1] - x_[piece]);
}

double PiecewiseCubic::polynomial_slope(std::size_t node, std::size_t count) const {
  count = std::min(count, x_.size());
  const std::size_t first = std::min(node - std::min(node, count / 2), x_.size() - count);
  double slope = 0;
  for (std::size_t j = first; j < first + count; ++j) {
    if (j == node) continue;
    double term = (y_[j] - y_[node]) / (x_[j] - x_[node]);
    for (std::size_t k = first; k < first + count; ++k) {
      if (k != j && k != node) term *= (x_[node] - x_[k]) / (x_[j] - x_[k]);
    }
    slope += term;
  }
  return slope;
}

// With the widths l and r of the pieces beside node i, r m_(i-1) + 2 (l + r) m_i + l m_(i+1) = 3 (r secant_l +
// l secant_r). Elimination from the left leaves m_i + upper_i m_(i+1).
void PiecewiseCubic::match_curvatures() {
  std::vector<double> upper(x_.size());
  for (std::size_t i = 1; i + 1 < x_.size(); ++i) {
    const double left = x_[i] - x_[i - 1];
    const double right = x_[i + 1] - x_[i];
    const double pivot = 2 * (left + right) - right * upper[i - 1];
    upper[i] = left / pivot;
    slopes_[i] = (3 * (right * secant(i - 1) + left * secant(i)) - right * slopes_[i - 1]) / pivot;
  }
  for (std::size_t i = x_.size() - 2; i > 0; --i) slopes_[i] -= upper[i] * slopes_[i + 1];
}

// A cubic is monotonic if its slopes at both ends lie between 0 and three times its secant.
void PiecewiseCubic::limit_slopes() {
  for (std::size_t i = 0; i < x_.size(); ++i) {
    const double left = secant(std::max<std::size_t>(i, 1) - 1);
    const double right = secant(std::min(i, x_.size() - 2));
    const double largest = 3 * std::min(std::abs(left), std::abs(right));
    slopes_[i] = std::clamp(slopes_[i], left > 0 && right > 0 ? 0 : -largest, left < 0 && right < 0 ? 0 : largest);
  }
}

std::size_t PiecewiseCubic::piece_at(double x) const {
  return std::upper_bound(x_.begin() + 1, x_.end() - 1, x) - x_.begin() - 1;
}

Jet PiecewiseCubic::at(double x) const {
  const std::size_t i = piece_at(x);
  const double width = x_[i + 1] - x_[i];
  const double square = (3 * secant(i) - 2 * slopes_[i] - slopes_[i + 1]) / width;
  const double cube = (slopes_[i] + slopes_[i + 1] - 2 * secant(i)) / (width * width);
  const double d = x - x_[i];
  return {y_[i] + d * (slopes_[i] + d * (square + d * cube)), slopes_[i] + d * (2 * square + 3 * d * cube),
          2 * square + 6 * d * cube};
}

}  // namespace fugacity
