#include "host/analysis/thermodynamics/smooth_logarithms.hpp"

#include <algorithm>
#include <cmath>

#include "host/statistics/distributions.hpp"
#include "host/statistics/interpolation/piecewise_cubic.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {

namespace {

constexpr std::size_t kLocalNodes = 5;

bool all_have_errors(std::span<const SmoothLogarithms::Node> nodes) {
  return std::ranges::all_of(nodes, [](const SmoothLogarithms::Node& node) { return node.own_error > 0; });
}

}  // namespace

SmoothLogarithms SmoothLogarithms::of_measurements(std::vector<Node> nodes) {
  constexpr double kLargestErrorFactor = 3;
  SmoothLogarithms curve(std::move(nodes));
  if (!all_have_errors(curve.nodes_) || curve.highest_degree() < 2) return curve;
  if (curve.lowest_good_degree() == 0) {
    const double growth =
        std::sqrt(curve.fit(transformed(curve.nodes_, &Node::value), curve.highest_degree(), false).chi2_per_dof);
    for (Node& node : curve.nodes_) node.own_error *= growth <= kLargestErrorFactor ? growth : 1;
  }
  curve.degree_ = curve.lowest_good_degree();
  return curve;
}

SmoothLogarithms SmoothLogarithms::of_table(std::vector<Node> nodes, bool is_correlated) {
  constexpr double kTooGood = 0.999;
  SmoothLogarithms curve(nodes);
  if (!all_have_errors(nodes)) return curve;
  for (int degree = 2; degree <= curve.highest_degree(); ++degree)
    is_correlated = is_correlated || curve.probability_of(degree) > kTooGood;
  if (!is_correlated) return of_measurements(std::move(nodes));

  // A local fit leaves one degree of freedom among its nodes, so a residual has that share of a node's variance.
  const std::vector<double> smoothed = curve.locally_smoothed(transformed(nodes, &Node::value));
  double squares = 0;
  for (std::size_t i = 0; i < nodes.size(); ++i)
    squares += std::pow((nodes[i].value - smoothed[i]) / nodes[i].own_error, 2);
  const double own_share = std::min(
      1.0, squares * static_cast<double>(std::min(kLocalNodes, nodes.size())) / static_cast<double>(nodes.size()));
  // The errors in a table are rounded. A straight line through them keeps their steps out of the slope.
  const std::vector<double> line =
      fit_polynomial(transformed(nodes, &Node::beta), transformed(nodes, &Node::own_error), 1);
  for (Node& node : curve.nodes_) {
    node.shared_error = std::sqrt(1 - own_share) * (line[0] + line[1] * node.beta);
    node.own_error *= std::sqrt(own_share);
  }
  return curve;
}

int SmoothLogarithms::highest_degree() const { return std::min(5, static_cast<int>(nodes_.size()) - 2); }

double SmoothLogarithms::probability_of(int degree) const {
  const int dof = static_cast<int>(nodes_.size()) - degree - 1;
  return chi2_probability(fit(transformed(nodes_, &Node::value), degree, false).chi2_per_dof * dof, dof);
}

int SmoothLogarithms::lowest_good_degree() const {
  constexpr double kImprobable = 0.01;
  for (int degree = 2; degree <= highest_degree(); ++degree) {
    if (probability_of(degree) > kImprobable) return degree;
  }
  return 0;
}

std::vector<double> SmoothLogarithms::powers(double beta, int degree, bool is_inverse) const {
  const auto variable = [&](double b) { return is_inverse ? 1 / b : b; };
  const double first = variable(nodes_.front().beta);
  const double x = 2 * (variable(beta) - first) / (variable(nodes_.back().beta) - first) - 1;
  std::vector<double> all{1};
  while (std::ssize(all) <= degree) all.push_back(x * all.back());
  return all;
}

Fit SmoothLogarithms::fit(std::span<const double> values, int degree, bool is_inverse) const {
  return fit_linear(transformed(nodes_, [&](const Node& node) { return powers(node.beta, degree, is_inverse); }),
                    values, transformed(nodes_, &Node::own_error));
}

std::vector<double> SmoothLogarithms::locally_smoothed(std::span<const double> values) const {
  const std::size_t count = std::min(kLocalNodes, nodes_.size());
  std::vector<double> smoothed;
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    const std::size_t first = std::min(i - std::min(i, count / 2), nodes_.size() - count);
    const std::span<const Node> near = std::span(nodes_).subspan(first, count);
    const auto place = [&](const Node& node) {
      return (node.beta - nodes_[i].beta) / (near.back().beta - near.front().beta);
    };
    smoothed.push_back(
        fit_polynomial(transformed(near, place), values.subspan(first, count), static_cast<int>(count) - 2)[0]);
  }
  return smoothed;
}

// Form 1 of a polynomial has the next degree, and form 1 of the spline goes through locally smoothed values. Form 2 of
// either takes 1/β as its variable.
std::vector<double> SmoothLogarithms::at(std::span<const double> betas, std::span<const double> values,
                                         int form) const {
  const bool is_inverse = form == 2;
  if (degree_ == 0) {
    const auto place = [&](double beta) { return is_inverse ? -1 / beta : beta; };
    const PiecewiseCubic spline(transformed(nodes_, [&](const Node& node) { return place(node.beta); }),
                                form == 1 ? locally_smoothed(values) : std::vector(values.begin(), values.end()),
                                Interpolation::spline);
    return transformed(betas, [&](double beta) { return spline.at(place(beta)).value; });
  }
  const int degree = degree_ + (form == 1 ? 1 : 0);
  const std::vector<double> parameters = fit(values, degree, is_inverse).parameters;
  return transformed(betas, [&](double beta) { return inner(parameters, powers(beta, degree, is_inverse)); });
}

}  // namespace fugacity
