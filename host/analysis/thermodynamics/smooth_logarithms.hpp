// A smooth ln T(β) through values with errors, and its variants, whose differences show the error of its slope.
#pragma once

#include <span>
#include <vector>

#include "host/statistics/fits.hpp"

namespace fugacity {

/// It is a polynomial in β where one describes the values, and otherwise the spline through them.
class SmoothLogarithms {
 public:
  /// The ways to smooth. Form 0 gives the results, and the others their systematic error.
  static constexpr int kForms = 3;

  struct Node {
    double beta = 0;
    double value = 0;
    double own_error = 0;     ///< The part of the error that is independent of the other nodes.
    double shared_error = 0;  ///< The part that moves all nodes together.
  };

  /// Takes three or more nodes, by rising β. If their scatter exceeds their own errors by a factor of up to 3, these
  /// grow by that factor, since a spline would turn the scatter into large errors of the slope.
  static SmoothLogarithms of_measurements(std::vector<Node> nodes);
  /// For the rows of a table, whose whole errors are given as `own_error`. If `is_correlated`, or if the rows are far
  /// smoother than independent errors allow, only their scatter counts as their own error, and they are interpolated.
  static SmoothLogarithms of_table(std::vector<Node> nodes, bool is_correlated);

  /// The nodes, with the errors that they were found to have.
  [[nodiscard]] const std::vector<Node>& nodes() const { return nodes_; }
  /// The curve at `betas`, if the nodes had these `values`.
  [[nodiscard]] std::vector<double> at(std::span<const double> betas, std::span<const double> values, int form) const;

 private:
  explicit SmoothLogarithms(std::vector<Node> nodes) : nodes_(std::move(nodes)) {}

  /// The highest degree of a polynomial that leaves a degree of freedom, but at most 5.
  [[nodiscard]] int highest_degree() const;
  /// The probability of a χ² at least as large as that of the polynomial of this degree.
  [[nodiscard]] double probability_of(int degree) const;
  /// The lowest degree from 2 on whose χ² is probable, or 0 if there is none.
  [[nodiscard]] int lowest_good_degree() const;
  /// The powers up to `degree` of β, or of 1/β, after a linear map that takes the nodes to -1 … 1.
  [[nodiscard]] std::vector<double> powers(double beta, int degree, bool is_inverse) const;
  [[nodiscard]] Fit fit(std::span<const double> values, int degree, bool is_inverse) const;
  /// Each value is replaced by that of the cubic which is fitted to the five nodes around it. With fewer nodes the
  /// degree is lower, so that one degree of freedom is left.
  [[nodiscard]] std::vector<double> locally_smoothed(std::span<const double> values) const;

  std::vector<Node> nodes_;
  int degree_ = 0;  ///< The degree of the polynomial, or 0 for the spline.
};

}  // namespace fugacity
