// Each form is fitted to all points, and without the one or two that lie farthest from the limit. The fits are averaged
// with the weights of Akaike's criterion, exp(-χ²/2 - parameters - points left out). The variance of the average is the
// weighted mean of the fits' variances, plus the weighted variance of their limits.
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
  bool shares_temperatures;
  const char* remedy;
};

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

/// `errors` weight the points, and `scatter` is an error of each that the points do not state.
FormFit fit_form(const LimitForm& form, int left_out, std::span<const LimitPoint> all,
                 std::span<const double> all_errors, const LimitRoute& route, double scatter) {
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
  LimitValue& limit = result.limit;
  limit.value = fit.parameters.front();
  for (std::size_t i = 0; i < points.size(); ++i) {
    // The limit is linear in the points, so the fit of a unit vector gives this point's share.
    std::vector<double> unit(points.size());
    unit[i] = 1;
    const double share = fit_linear(design, unit, errors).parameters.front();
    for (const auto part : kLimitErrorParts) {
      const double own = share * points[i].value.*part;
      const bool adds_up = part == &LimitValue::temperature && route.shares_temperatures;
      limit.*part = adds_up ? limit.*part + own : std::hypot(limit.*part, own);
    }
    limit.*route.spread = std::hypot(limit.*route.spread, share * scatter);
  }
  return result;
}

std::vector<FormFit> fit_forms(std::span<const LimitPoint> points, const LimitRoute& route, bool is_exact,
                               double scatter) {
  constexpr int kMostLeftOut = 2;
  const std::vector<double> errors = transformed(points, [&](const LimitPoint& point) {
    LimitValue own = point.value;
    if (route.shares_temperatures) own.temperature = 0;
    return is_exact && scatter == 0 ? 1 : std::hypot(own.total().error.value_or(0), scatter);
  });
  std::vector<FormFit> fits;
  for (const LimitForm& form : route.forms) {
    // A form of three terms swings too freely unless all points together can test it.
    if (form.terms.size() > 2 && points.size() < form.terms.size() + 2) continue;
    for (int left_out = 0; left_out <= kMostLeftOut && left_out + form.terms.size() < points.size(); ++left_out) {
      if (points[left_out].x >= route.least_lever * points.back().x * (1 - 1e-9))
        fits.push_back(fit_form(form, left_out, points, errors, route, scatter));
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

LimitValue akaike_average(std::vector<FormFit>& fits, const LimitRoute& route) {
  double sum = 0;
  for (FormFit& fit : fits) sum += fit.weight = std::exp(fit.dof - fit.chi2 / 2);
  LimitValue mean{.value = 0};
  for (FormFit& fit : fits) mean.value += (fit.weight /= sum) * fit.limit.value;
  for (const FormFit& fit : fits) {
    const double root = std::sqrt(fit.weight);
    for (const auto part : kLimitErrorParts) mean.*part = std::hypot(mean.*part, root * fit.limit.*part);
    mean.*route.spread = std::hypot(mean.*route.spread, root * (fit.limit.value - mean.value));
  }
  // Three lattices cannot test a second term, and one that hides in their errors can still move the limit far.
  double untested = 0;
  for (const FormFit& fit : fits) {
    if (fit.form.terms.size() > 1 && fit.dof == 0 && fit.left_out == 0)
      untested = std::max(untested, std::abs(fit.limit.value - mean.value));
  }
  mean.*route.spread = std::hypot(mean.*route.spread, untested);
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
  const double lever = points.front().x / points.back().x;
  if (lever < route.least_lever * (1 - 1e-9))
    return refused({Code::short_lever, route.variable, lever, route.least_lever});

  const auto lacks_error = [](const LimitPoint& point) { return point.value.statistical == 0; };
  const bool is_exact = std::ranges::all_of(points, lacks_error);
  if (const auto bare = std::ranges::find_if(points, lacks_error); !is_exact && bare != points.end())
    return refused({Code::no_fit, fmt::format("{} has no error, and the other lattices have one", bare->lattice)});
  found.fits = fit_forms(points, route, is_exact, 0);
  const double least = least_chi2_per_dof(found.fits);
  if (is_exact) {
    // What the best form leaves over stands in for the errors.
    const double scatter = std::fmax(std::sqrt(least), kRounding * std::max(1.0, std::abs(points.back().value.value)));
    found.fits = fit_forms(points, route, is_exact, scatter);
  } else if (std::isfinite(least) && std::ranges::none_of(found.fits, [](const FormFit& fit) {
               return chi2_probability(fit.chi2, fit.dof) >= kImprobable;
             })) {
    return refused({Code::no_form_fits, least, route.remedy});
  }
  found.result = akaike_average(found.fits, route);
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
                                true,
                                "add a larger volume, or leave out the smallest"};
  return fit_limit(std::move(points), route);
}

LimitFit fit_continuum(std::vector<LimitPoint> points, bool has_linear_effects) {
  std::vector<std::vector<int>> powers{{2}, {2, 4}, {2, 4, 6}};
  if (has_linear_effects) powers = {{1}, {2}, {1, 2}, {2, 4}, {1, 2, 4}};
  return fit_limit(std::move(points), {transformed(powers, polynomial_form), "N_t", 1.5, &LimitValue::cutoff, false,
                                       "add a finer lattice"});
}

}  // namespace fugacity
