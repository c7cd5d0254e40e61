// Each form is fitted to all points, and without those that lie farthest from the limit. The fits are averaged with the
// weights exp(-χ²/2 - points left out). That is Akaike's criterion without its price for a parameter. Higher terms are
// known to exist, and with that price one that hides in the errors biases the average by more than the errors show.
// The average is a linear combination of the points, which carries their errors. The spread of the fits is added to
// those. It holds the noise of the differences between the fits, so that noise must not be counted with the points too.
#include "host/analysis/limits/limit_fit.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

#include "host/statistics/checks/fit_checks.hpp"
#include "host/statistics/distributions.hpp"
#include "host/statistics/fits.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

/// What differs between the ways to the two limits.
struct LimitRoute {
  std::vector<LimitForm> forms;
  const char* variable;
  double least_lever;  ///< The factor in x that the points of a fit must span.
  double LimitValue::*spread;
  std::vector<double LimitValue::*> shared_parts;  ///< The parts of the error that move all points alike.
  const char* remedy;
};

bool has_lever(std::span<const LimitPoint> points, const LimitRoute& route) {
  return points.front().x >= route.least_lever * points.back().x * (1 - 1e-9);
}

LimitForm polynomial_form(const std::vector<int>& powers) {
  LimitForm form;
  for (const int power : powers) {
    form.name += (form.name.empty() ? "a" : " + a") + (power == 1 ? "" : fmt::format("^{}", power));
    form.terms.emplace_back([power](double x) { return std::pow(x, power); });
  }
  return form;
}

LimitForm screened_form(const char* name, double mass_over_t) {
  return {name, {[mass_over_t](double x) { return x > 0 ? std::exp(-mass_over_t / x) : 0; }}};
}

/// The errors of the points, as what all have in common and what is each point's own. Of a shared part, the least
/// among the points is common. It moves the limit as it moves them, and has no place in χ².
struct PointErrors {
  LimitValue common;
  std::vector<LimitValue> own;

  PointErrors(std::span<const LimitPoint> points, const LimitRoute& route)
      : own(transformed(points, &LimitPoint::value)) {
    for (const auto part : route.shared_parts) {
      common.*part = std::ranges::min(transformed(own, part));
      for (LimitValue& point : own) point.*part -= common.*part;
    }
  }

  /// The whole error of each point, without the common one.
  [[nodiscard]] std::vector<double> independent() const {
    return transformed(own, [](const LimitValue& point) { return point.total().error.value_or(0); });
  }

  /// Σ_i shares[i] point_i with its errors, for shares that add up to 1.
  [[nodiscard]] LimitValue combined(std::span<const double> shares) const {
    LimitValue sum{.value = inner(shares, transformed(own, &LimitValue::value))};
    for (const auto part : kLimitErrorParts) {
      for (std::size_t i = 0; i < own.size(); ++i) sum.*part = std::hypot(sum.*part, shares[i] * own[i].*part);
      sum.*part += common.*part;
    }
    return sum;
  }
};

/// The fit to all but the first `left_out` points. Its `limit` is not filled in.
FormFit fit_form(const LimitForm& form, int left_out, std::span<const LimitPoint> all,
                 std::span<const double> all_errors) {
  const std::span<const LimitPoint> points = all.subspan(left_out);
  const std::span<const double> errors = all_errors.subspan(left_out);
  // Each term is 1 at the first point, since a tiny column would be taken for none.
  const std::vector<double> scales = transformed(form.terms, [&](const auto& term) { return term(points.front().x); });
  const auto design = transformed(points, [&](const LimitPoint& point) {
    std::vector<double> row{1};
    for (std::size_t k = 0; k < scales.size(); ++k)
      row.push_back(scales[k] > 0 ? form.terms[k](point.x) / scales[k] : 0);
    return row;
  });
  const Fit fit =
      fit_linear(design, transformed(points, [](const LimitPoint& own) { return own.value.value; }), errors);
  FormFit result{form, left_out, fit.parameters};
  for (std::size_t k = 0; k < scales.size(); ++k) result.parameters[k + 1] /= scales[k];
  result.dof = static_cast<int>(points.size() - design.front().size());
  result.chi2 = result.dof > 0 ? fit.chi2_per_dof * result.dof : 0;
  result.shares.resize(left_out);
  for (std::size_t i = 0; i < points.size(); ++i) {
    // The limit is linear in the points, so the fit of a unit vector gives this point's share.
    std::vector<double> unit(points.size());
    unit[i] = 1;
    result.shares.push_back(fit_linear(design, unit, errors).parameters.front());
  }
  return result;
}

/// The fits of all forms to all ranges that can support them. Exact points have no noise that a short range would
/// magnify, and only the fits to the last of them show what the longest form still lacks.
std::vector<FormFit> fit_forms(std::span<const LimitPoint> points, std::span<const double> errors,
                               const LimitRoute& route, bool is_exact) {
  constexpr int kMostLeftOut = 2;
  std::vector<FormFit> fits;
  for (const LimitForm& form : route.forms) {
    const auto dof = static_cast<int>(std::ssize(points) - std::ssize(form.terms) - 1);
    const int least_dof = form.terms.size() > 2 ? 1 : 0;  // Three terms swing too freely if nothing tests them.
    if (dof < least_dof) continue;
    const int most_left_out = is_exact ? dof : std::min(kMostLeftOut, dof - least_dof);
    for (int left_out = 0; left_out <= most_left_out; ++left_out) {
      if (has_lever(points.subspan(left_out), route)) fits.push_back(fit_form(form, left_out, points, errors));
    }
  }
  return fits;
}

/// The smallest χ²/dof among the fits. Undefined if none has a degree of freedom.
double least_chi2_per_dof(std::span<const FormFit> fits) {
  double least = kUndefined;
  for (const FormFit& fit : fits) least = fit.dof > 0 ? std::fmin(least, fit.chi2 / fit.dof) : least;
  return least;
}

/// Three lattices cannot test a second term, and one that hides in their errors can still move the limit far. This is
/// the largest distance of such a fit from the average, which has these `shares`, plus the error of that distance.
double untested_distance(std::span<const FormFit> fits, std::span<const double> shares, const PointErrors& errors) {
  double largest = 0;
  for (const FormFit& fit : fits) {
    if (fit.form.terms.size() < 2 || fit.dof > 0 || fit.left_out > 0) continue;
    double distance = 0;
    double noise = 0;
    for (std::size_t i = 0; i < shares.size(); ++i) {
      const Estimate part = errors.own[i].total().times(fit.shares[i] - shares[i]);
      distance += part.value;
      noise = std::hypot(noise, part.error.value_or(0));
    }
    largest = std::max(largest, std::abs(distance) + noise);
  }
  return largest;
}

/// The weighted average of the fits, which get their weights.
LimitValue average_of_fits(std::vector<FormFit>& fits, const PointErrors& errors, const LimitRoute& route) {
  double sum = 0;
  for (FormFit& fit : fits) sum += fit.weight = std::exp(-fit.chi2 / 2 - fit.left_out);
  std::vector<double> shares(errors.own.size());
  for (FormFit& fit : fits) {
    fit.weight /= sum;
    for (std::size_t i = 0; i < shares.size(); ++i) shares[i] += fit.weight * fit.shares[i];
  }
  LimitValue mean = errors.combined(shares);
  double& spread = mean.*route.spread;
  for (const FormFit& fit : fits) spread = std::hypot(spread, std::sqrt(fit.weight) * (fit.limit.value - mean.value));
  spread = std::hypot(spread, untested_distance(fits, shares, errors));
  return mean;
}

LimitFit fit_limit(std::vector<LimitPoint> given, const LimitRoute& route) {
  constexpr double kImprobable = 0.01;
  constexpr double kRounding = 1e-12;
  std::ranges::stable_sort(given, std::greater{}, &LimitPoint::x);
  LimitFit found{std::move(given)};
  const std::vector<LimitPoint>& points = found.points;
  const auto refused = [&](const Remark& reason) {
    found.result = {.remark = reason};
    return found;
  };
  if (!has_lever(points, route))
    return refused({Code::short_lever, route.variable, points.front().x / points.back().x, route.least_lever});

  PointErrors errors(points, route);
  const auto lacks_error = [](const LimitValue& own) { return own.statistical == 0 && own.input == 0; };
  const bool is_exact = std::ranges::all_of(errors.own, lacks_error);
  if (const auto bare = std::ranges::find_if(errors.own, lacks_error); !is_exact && bare != errors.own.end()) {
    return refused({Code::no_fit, fmt::format("{} has no error, and the other lattices have one",
                                              points[bare - errors.own.begin()].lattice)});
  }
  if (is_exact) {
    // What the best form leaves over stands in for the errors.
    const double left_over = least_chi2_per_dof(fit_forms(points, std::vector(points.size(), 1.0), route, is_exact));
    const double rounding = kRounding * std::max(1.0, std::abs(points.back().value.value));
    for (LimitValue& own : errors.own) own.*route.spread = std::fmax(std::sqrt(left_over), rounding);
  }
  found.fits = fit_forms(points, errors.independent(), route, is_exact);
  for (FormFit& fit : found.fits) fit.limit = errors.combined(fit.shares);
  const double least = least_chi2_per_dof(found.fits);
  const auto is_probable = [](const FormFit& fit) { return chi2_probability(fit.chi2, fit.dof) >= kImprobable; };
  if (!is_exact && std::isfinite(least) && std::ranges::none_of(found.fits, is_probable))
    return refused({Code::no_form_fits, least, route.remedy});
  found.result = average_of_fits(found.fits, errors, route);
  for (FormFit& fit : found.fits) fit.chi2 = is_exact ? kUndefined : fit.chi2;
  found.result.remark = remark_if(std::isnan(least), Code::untested_form, points.size());
  for (const LimitPoint& point : points) {
    found.result.shortfall = std::max(found.result.shortfall, point.value.shortfall);
    found.result.remark = joined_remarks({found.result.remark, point.value.remark});
  }
  found.result.remark = joined_remarks({found.result.remark, shortfall_remark(found.result.shortfall)});
  return found;
}

}  // namespace

double FormFit::at(double x) const {
  double sum = parameters.front();
  for (std::size_t k = 0; k < form.terms.size(); ++k) sum += parameters[k + 1] * form.terms[k](x);
  return sum;
}

const FormFit& LimitFit::best() const {
  return *std::ranges::max_element(fits, {}, [](const FormFit& fit) { return std::pair(fit.dof > 0, fit.weight); });
}

LimitFit fit_infinite_volume(std::vector<LimitPoint> points) {
  // The two masses bracket the lowest screening mass: a light pion's near T_pc, and a free quark's.
  static const LimitRoute route{{{"1/V", {[](double x) { return x * x * x; }}},
                                 screened_form("exp(-LT)", 1),
                                 screened_form("exp(-pi LT)", std::numbers::pi)},
                                "N_s",
                                1.25,
                                &LimitValue::volume,
                                {&LimitValue::temperature, &LimitValue::input, &LimitValue::interpolation},
                                "add a larger volume, or leave out the smallest"};
  return fit_limit(std::move(points), route);
}

LimitFit fit_continuum(std::vector<LimitPoint> points, bool has_linear_effects) {
  std::vector<std::vector<int>> powers{{2}, {2, 4}, {2, 4, 6}};
  if (has_linear_effects) powers = {{1}, {2}, {1, 2}, {2, 4}, {1, 2, 4}};
  return fit_limit(std::move(points), {transformed(powers, polynomial_form),
                                       "N_t",
                                       1.5,
                                       &LimitValue::cutoff,
                                       {&LimitValue::volume},
                                       "add a finer lattice"});
}

}  // namespace fugacity
