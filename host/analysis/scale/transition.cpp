#include "host/analysis/scale/transition.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "host/statistics/checks/fit_checks.hpp"
#include "host/statistics/distributions.hpp"
#include "host/statistics/fits.hpp"
#include "host/statistics/propagation.hpp"

namespace fugacity {
namespace {

constexpr std::size_t kFewestScanPoints = 3;

/// Adds a scan for each group of ensembles that `fixed` gives the same text, and notes them in `used`.
void add_scans(std::vector<Transition>& transitions, const std::vector<const EnsembleResult*>& ensembles,
               ScannedCoupling varied, std::string (*fixed)(const EnsembleResult&),
               std::set<const EnsembleResult*>& used) {
  std::map<std::string, std::vector<const EnsembleResult*>> groups;
  for (const EnsembleResult* const e : ensembles) {
    groups[e->parameters.extents.to_string() + e->parameters.action_suffix() + fixed(*e)].push_back(e);
  }
  for (const auto& [name, members] : groups) {
    Transition transition{.scan = name, .coupling = varied, .points = {}, .ensembles = members};
    for (const EnsembleResult* const e : members) {
      const double coupling = scanned_value(varied, e->parameters);
      const std::optional<PolyakovModulus>& modulus = e->polyakov_modulus;
      transition.points.push_back(modulus ? ScanPoint{coupling, modulus->mean, modulus->susceptibility}
                                          : ScanPoint{coupling, e->polyakov_real, e->polyakov_susceptibility});
    }
    std::ranges::sort(transition.points, {}, &ScanPoint::coupling);
    const bool repeats =
        std::ranges::adjacent_find(transition.points, {}, &ScanPoint::coupling) != transition.points.end();
    if (members.size() < kFewestScanPoints || repeats) continue;
    used.insert(members.begin(), members.end());
    fit_peak(transitions.emplace_back(std::move(transition)));
  }
}

double height_of(const ScanPoint& point) { return point.susceptibility.value; }

/// Whether `a` exceeds `b` by this many errors.
bool stands_above(const Estimate& a, const Estimate& b, double deviations) {
  return a.value - b.value > deviations * std::hypot(a.error.value_or(0), b.error.value_or(0));
}

/// The highest point, its two neighbours, and the higher of the next two.
std::span<const ScanPoint> points_near(std::span<const ScanPoint> points, std::size_t top) {
  std::size_t first = top - 1;
  std::size_t end = top + 2;
  if (first > 0 && (end == points.size() || height_of(points[first - 1]) > height_of(points[end]))) {
    --first;
  } else if (end < points.size()) {
    ++end;
  }
  return points.subspan(first, end - first);
}

/// Position, height, width and χ²/dof. The logarithm of a Gaussian is a parabola.
std::vector<Estimate> fit_gaussian(std::span<const ScanPoint> points, double origin) {
  std::vector<double> x;
  std::vector<double> errors;
  std::vector<Estimate> logarithms;
  for (const auto& [coupling, loop, chi] : points) {
    x.push_back(coupling - origin);
    errors.push_back(chi.error.value_or(kUndefined) / chi.value);
    logarithms.push_back({std::log(chi.value), errors.back()});
  }
  return propagate(logarithms, [&](std::span<const double> y) {
    const Fit fit = fit_powers(x, y, errors, {0, 1, 2});
    const std::vector<double>& a = fit.parameters;
    const double centre = -a[1] / (2 * a[2]);
    return std::vector{origin + centre, std::exp(a[0] + a[1] * centre / 2), std::sqrt(-0.5 / a[2]), fit.chi2_per_dof};
  });
}

/// How far the position moves if the peak is a Lorentzian, whose reciprocal is a parabola, or if the fit takes only the
/// three points around the top.
double shape_error(std::span<const ScanPoint> points, std::size_t top, double position) {
  const double origin = points[top].coupling;
  std::vector<double> x;
  std::vector<double> reciprocals;
  std::vector<double> errors;
  for (const auto& [coupling, loop, chi] : points_near(points, top)) {
    x.push_back(coupling - origin);
    reciprocals.push_back(1 / chi.value);
    errors.push_back(chi.to_the(-1).error.value_or(kUndefined));
  }
  const std::vector<double> a = fit_powers(x, reciprocals, errors, {0, 1, 2}).parameters;
  const double from_three = fit_gaussian(points.subspan(top - 1, 3), origin)[0].value;
  return std::max(std::abs(origin - a[1] / (2 * a[2]) - position), std::abs(from_three - position));
}

/// The susceptibility peaks where the Polyakov loop changes fastest. If that is clearly in another step of the scan, or
/// if one step holds most of the change, the true peak hides between two points.
std::optional<std::size_t> step_that_hides_peak(std::span<const ScanPoint> points, double position, double width) {
  constexpr double kDeviations = 3;
  constexpr double kMostOfChange = 0.6;
  std::vector<Estimate> slopes;
  std::size_t at_peak = 0;
  for (std::size_t i = 0; i + 1 < points.size(); ++i) {
    const Estimate &from = points[i].loop, &to = points[i + 1].loop;
    const Estimate change{std::abs(to.value - from.value), std::hypot(from.error.value_or(0), to.error.value_or(0))};
    slopes.push_back(change.times(1 / (points[i + 1].coupling - points[i].coupling)));
    if (points[i].coupling <= position) at_peak = i;
  }
  const std::size_t steepest = std::ranges::max_element(slopes, {}, &Estimate::value) - slopes.begin();
  const double left = points[steepest].coupling;
  const double right = points[steepest + 1].coupling;
  const bool is_elsewhere = position < left - width / 2 || position > right + width / 2;
  if (is_elsewhere && stands_above(slopes[steepest], slopes[at_peak], kDeviations)) return steepest;
  const Estimate whole{std::abs(points.back().loop.value - points.front().loop.value), 0.0};
  if (stands_above(slopes[steepest].times(right - left), whole.times(kMostOfChange), kDeviations)) return steepest;
  return std::nullopt;
}

/// If the scan cannot resolve this peak, the couplings between which it needs more points.
std::optional<std::pair<double, double>> unresolved_range(std::span<const ScanPoint> points, std::size_t top,
                                                          double position, double width) {
  constexpr double kWidestStep = 1.5;  // In widths of the peak.
  constexpr double kMostUneven = 2.5;
  const auto between = [](const ScanPoint& left, const ScanPoint& right) {
    return std::optional(std::pair(left.coupling, right.coupling));
  };
  if (const auto step = step_that_hides_peak(points, position, width)) return between(points[*step], points[*step + 1]);
  const auto [shorter, longer] =
      std::minmax({points[top].coupling - points[top - 1].coupling, points[top + 1].coupling - points[top].coupling});
  // Across a much longer step, the fit takes its width from that step and not from the peak.
  const bool is_coarse = longer > kWidestStep * width || (longer > kMostUneven * shorter && longer > width);
  return is_coarse ? between(points[top - 1], points[top + 1]) : std::nullopt;
}

/// Why a resolved peak is doubtful, or nothing. `near` are the points of the fit.
Remark doubt_about_peak(const Transition& peak, std::span<const ScanPoint> near, double chi2_per_dof) {
  constexpr double kImprobable = 0.01;
  constexpr double kClear = 6;  // The curvature is then three errors from 0.
  const auto dof = static_cast<double>(near.size() - kFewestScanPoints);
  if (dof == 0) return {Code::untested_form, near.size()};
  if (chi2_probability(chi2_per_dof * dof, dof) < kImprobable) {
    return {Code::poor_fit, chi2_per_dof};
  }
  if (peak.position.shortfall > 0) return shortfall_remark(peak.position.shortfall);
  if (!peak.width.is_resolved(kClear)) return {Code::weak_signal, "the peak hardly stands out of the errors"};
  for (const ScanPoint& point : peak.points) {
    const bool is_far = std::abs(point.coupling - peak.position.value) > 2 * peak.width.value;
    if (is_far && !stands_above(peak.height, point.susceptibility, 1)) {
      return {Code::rival_peak, point.coupling};
    }
  }
  return {};
}

}  // namespace

void fit_peak(Transition& transition) {
  const std::span<const ScanPoint> points = transition.points;
  const std::size_t top = std::ranges::max_element(points, {}, height_of) - points.begin();
  if (top == 0 || top + 1 == points.size()) {
    transition.remark = {Code::no_peak, "the susceptibility is largest at an end of the scan"};
    return;
  }
  const std::span<const ScanPoint> near = points_near(points, top);
  if (!std::ranges::all_of(near, [](const ScanPoint& p) { return height_of(p) > 0 && p.susceptibility.error > 0.0; })) {
    transition.remark = {Code::no_peak, "a susceptibility near the peak has no error"};
    return;
  }
  std::vector<Estimate> peak = fit_gaussian(near, points[top].coupling);
  if (!peak[2].error || peak[0].value < near.front().coupling || peak[0].value > near.back().coupling) {
    transition.remark = {Code::no_peak, "the points near the maximum form no peak"};
    return;
  }
  transition.bracket = unresolved_range(points, top, peak[0].value, peak[2].value);
  if (transition.bracket) {
    transition.remark = {Code::coarse_scan, transition.bracket->first, transition.bracket->second};
    return;
  }
  for (Estimate& parameter : peak) {
    for (const ScanPoint& point : near)
      parameter.shortfall = std::max(parameter.shortfall, point.susceptibility.shortfall);
  }
  transition.position = peak[0];
  transition.position.error = std::hypot(peak[0].error.value_or(kUndefined), shape_error(points, top, peak[0].value));
  transition.height = peak[1];
  transition.width = peak[2];
  transition.remark = doubt_about_peak(transition, near, peak[3].value);
}

std::vector<Transition> find_transitions(std::span<const EnsembleResult> results) {
  std::vector<const EnsembleResult*> ensembles;
  for (const EnsembleResult& result : results) {
    // Other valence quarks on the same fields are no further point.
    if (result.parameters.beta && !result.parameters.sea && !result.is_supplement) ensembles.push_back(&result);
  }
  std::vector<Transition> transitions;
  std::set<const EnsembleResult*> used;
  add_scans(
      transitions, ensembles, ScannedCoupling::kappa,
      [](const EnsembleResult& e) {
        return fmt::format(", beta {}", e.parameters.beta.value_or(0)) + e.parameters.dynamical().strange_suffix();
      },
      used);
  add_scans(
      transitions, ensembles, ScannedCoupling::beta,
      [](const EnsembleResult& e) {
        return fmt::format(", kappa {}", e.parameters.quark.kappa) + e.parameters.dynamical().strange_suffix();
      },
      used);
  std::erase_if(ensembles, [&](const EnsembleResult* e) { return !e->tabulated && used.contains(e); });
  add_scans(
      transitions, ensembles, ScannedCoupling::beta,
      [](const EnsembleResult& e) { return e.tabulated && !e.tabulated->line.empty() ? ", " + e.tabulated->line : ""; },
      used);
  return transitions;
}

}  // namespace fugacity
