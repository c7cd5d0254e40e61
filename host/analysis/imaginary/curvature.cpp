#include "host/analysis/imaginary/curvature.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "host/analysis/scale/transition.hpp"
#include "host/io/text/text_file.hpp"
#include "host/statistics/checks/fit_doubts.hpp"
#include "host/statistics/fits.hpp"
#include "host/statistics/propagation.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {

namespace {

/// The name of the lattice and action, without the imaginary μ.
std::string action_name(const EnsembleResult& ensemble) {
  Couplings couplings = ensemble.parameters;
  couplings.quark.imaginary_mu = 0;
  return couplings.extents.to_string() + couplings.action_suffix();
}

/// d ln T / d coupling at this coupling. Undefined unless all points have a temperature.
Estimate temperature_slope(const Transition& transition, double at) {
  constexpr double kStep = 1e-6;
  std::vector<const EnsembleResult*> scan = transition.ensembles;
  if (std::ranges::any_of(scan, [](const EnsembleResult* e) { return !e->tabulated; }))
    return {kUndefined, std::nullopt};
  std::ranges::sort(scan, {},
                    [&](const EnsembleResult* e) { return scanned_value(transition.coupling.value(), e->parameters); });
  const std::vector<double> couplings = transformed(transition.points, &ScanPoint::coupling);
  return propagate(rounded_temperatures(scan), [&](std::span<const double> temperatures) {
    const auto logarithm = [&](double x) { return std::log(spline_value(couplings, temperatures, x)); };
    return std::vector{(logarithm(at + kStep) - logarithm(at - kStep)) / (2 * kStep)};
  })[0];
}

Curvature from_peaks(const std::string& scan, std::span<const Transition> transitions) {
  Curvature result{scan, fmt::format("peaks in {}", transitions.front().coupling)};
  std::vector<double> imaginary_mus;
  std::vector<Estimate> positions;
  for (const Transition& transition : transitions) {
    for (const EnsembleResult* const ensemble : transition.ensembles) {
      if (Remark obstacle = MuFamily{{ensemble}}.obstacle(); !obstacle.empty())
        return {scan, result.method, {}, result.slope, result.kappa, obstacle};
    }
    const double imaginary_mu = theta_of(*transition.ensembles.front());
    if (!transition.remark.empty())
      result.remark =
          joined_remarks({result.remark,
                          {Code::no_peak, fmt::format("the peak at theta = {} is {}", imaginary_mu,
                                                      transition.position.error ? "doubtful" : "not found")}});
    if (!transition.position.error) continue;
    result.peaks.emplace_back(imaginary_mu, transition.position);
    imaginary_mus.push_back(std::abs(imaginary_mu));
    positions.push_back(transition.position);
  }
  if (imaginary_mus.empty() || std::ranges::min(imaginary_mus) == std::ranges::max(imaginary_mus)) return result;
  const PropagatedFit fit = propagate_fit(imaginary_mus, positions, {0, 2}, [&](std::span<const double> line) {
    return std::vector{line[1], line[1] * temperature_slope(transitions.front(), line[0]).value, line[0]};
  });
  result.slope = fit.results[0];
  result.kappa = fit.results[1];
  if (result.kappa.error) {
    const Estimate conversion = temperature_slope(transitions.front(), fit.results[2].value);
    result.kappa.error = std::hypot(*result.kappa.error, result.slope.value * conversion.error.value_or(0));
  }
  result.remark =
      joined_remarks({result.remark, doubt_about_form(imaginary_mus.size(), 2, fit.chi2_per_dof),
                      remark_if(!result.slope.is_resolved(3), Code::weak_signal, "the peaks hardly move"),
                      remark_if(std::isnan(result.kappa.value), Code::no_fit, "kappa needs the temperatures")});
  return result;
}

/// κ as κ_2 at T_pc, interpolated between the expansions, whose keys are T / T_pc. Neighbours share their
/// susceptibilities, so their errors are added as if fully correlated.
Curvature from_t_prime(const std::string& scan, const std::map<double, TPrimeExpansion>& expansions) {
  Curvature result{scan, "T'"};
  const auto above = expansions.lower_bound(1);
  if (above == expansions.end() || (above == expansions.begin() && above->first > 1)) {
    result.remark = {Code::no_fit, "it needs kappa_2 on both sides of T_pc"};
    return result;
  }
  const auto below = above->first == 1 ? above : std::prev(above);
  const double part = above == below ? 0 : (1 - below->first) / (above->first - below->first);
  const auto error_of = [](const TPrimeExpansion& e) {
    return std::hypot(e.kappa2.error.value_or(kUndefined), e.systematic);
  };
  const TPrimeExpansion& cold = below->second;
  const TPrimeExpansion& hot = above->second;
  result.kappa = {std::lerp(cold.kappa2.value, hot.kappa2.value, part), std::lerp(error_of(cold), error_of(hot), part),
                  std::max(cold.kappa2.shortfall, hot.kappa2.shortfall)};
  result.remark = joined_remarks({cold.remark, hot.remark});
  return result;
}

}  // namespace

std::vector<Curvature> curvatures(std::span<const EnsembleResult> results) {
  std::map<std::string, std::vector<Transition>> scans;
  for (const Transition& transition : find_transitions(results)) {
    const EnsembleResult& first = *transition.ensembles.front();
    scans[replaced(transition.scan, first.parameters.extents.to_string() + first.parameters.action_suffix(),
                   action_name(first))]
        .push_back(transition);
  }
  std::map<std::string, std::map<double, TPrimeExpansion>> lines;
  for (const MuFamily& family : mu_families(results)) {
    const EnsembleResult& first = *family.ensembles.front();
    const std::optional<TPrimeExpansion> expansion = t_prime_expansion(family, results, {});
    if (!expansion || !first.tabulated) continue;
    auto& line = lines[action_name(first) + (first.tabulated->line.empty() ? "" : ", " + first.tabulated->line)];
    if (expansion->kappa2.error) line.emplace(first.tabulated->t_over_tpc.value, *expansion);
  }
  std::vector<Curvature> all;
  for (const auto& [name, transitions] : scans) {
    if (transitions.size() > 1) all.push_back(from_peaks(name, transitions));
  }
  for (const auto& [name, expansions] : lines) all.push_back(from_t_prime(name, expansions));
  return all;
}

}  // namespace fugacity
