// One limit: the fits of several forms to the values of several lattices, and their average.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "host/analysis/limits/limit_value.hpp"

namespace fugacity {

/// A constant, which is the limit, plus a multiple of each term. The terms vanish at x = 0.
struct LimitForm {
  std::string name;
  std::vector<std::function<double(double x)>> terms;
};

struct LimitPoint {
  std::string lattice;
  double x = 0;  ///< 1 / LT on the way to infinite volume, and 1 / N_t on that to the continuum.
  LimitValue value;
};

struct FormFit {
  LimitForm form;
  int left_out = 0;  ///< The number of points, from the largest x on, that the fit leaves out.
  std::vector<double> parameters{};
  LimitValue limit{};
  double chi2 = kUndefined;  ///< Undefined for points without errors.
  int dof = 0;
  double weight = 0;             ///< Its weight in the average.
  std::vector<double> shares{};  ///< The limit is the sum of all points, each times its share.

  [[nodiscard]] double at(double x) const;
};

struct LimitFit {
  std::vector<LimitPoint> points;  ///< By falling x.
  std::vector<FormFit> fits{};
  LimitValue result{};  ///< If the limit is refused, it has no value, and its remark says why.

  /// The fit of the largest weight among those with a degree of freedom, or else among all. There must be a fit.
  [[nodiscard]] const FormFit& best() const;
};

/// The limit of two or more volumes at one N_t. They share the errors of their temperatures, inputs and interpolations.
LimitFit fit_infinite_volume(std::vector<LimitPoint> points);

/// The limit of three or more N_t. They share the spread over forms in the volume.
/// `has_linear_effects` adds the forms that begin at order a.
LimitFit fit_continuum(std::vector<LimitPoint> points, bool has_linear_effects);

}  // namespace fugacity
