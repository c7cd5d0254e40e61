#include "host/analysis/transition.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "host/statistics/fits.hpp"
#include "host/statistics/propagation.hpp"

namespace fugacity {
namespace {

constexpr std::size_t kFewestScanPoints = 3;

/// Adds a scan for each group of ensembles that `fixed` gives the same text, and notes them in `used`.
void add_scans(std::vector<Transition>& transitions, const std::vector<const EnsembleResult*>& ensembles, bool in_kappa,
               std::string (*fixed)(const EnsembleResult&), std::set<const EnsembleResult*>& used) {
  std::map<std::string, std::vector<const EnsembleResult*>> groups;
  for (const EnsembleResult* const e : ensembles) {
    groups[e->parameters.extents.to_string() + e->parameters.action_suffix() + fixed(*e)].push_back(e);
  }
  for (const auto& [name, members] : groups) {
    Transition transition{name, in_kappa ? "kappa" : "beta", {}};
    for (const EnsembleResult* const e : members) {
      transition.points.push_back({in_kappa ? e->parameters.quark.kappa : e->parameters.beta.value_or(0),
                                   e->polyakov_real, e->polyakov_susceptibility});
    }
    std::ranges::sort(transition.points, {}, &ScanPoint::coupling);
    const bool repeats =
        std::ranges::adjacent_find(transition.points, {}, &ScanPoint::coupling) != transition.points.end();
    if (members.size() < kFewestScanPoints || repeats) continue;
    used.insert(members.begin(), members.end());
    fit_peak(transitions.emplace_back(std::move(transition)));
  }
}

}  // namespace

void fit_peak(Transition& transition) {
  const std::vector<ScanPoint>& points = transition.points;
  const auto height = [](const ScanPoint& point) { return point.susceptibility.value; };
  const auto top = std::ranges::max_element(points, {}, height);
  if (top == points.begin() || top + 1 == points.end()) {
    transition.remark = "the susceptibility is largest at an end of the scan";
    return;
  }
  auto first = top - 1;
  auto end = top + 2;
  if (first != points.begin() && (end == points.end() || height(first[-1]) > height(*end))) {
    --first;
  } else if (end != points.end()) {
    ++end;
  }
  std::vector<double> x;
  std::vector<double> errors;
  std::vector<Estimate> logarithms;
  for (const auto& [coupling, loop, chi] : std::span(first, end)) {
    if (!(chi.value > 0 && chi.error > 0.0)) {
      transition.remark = "a susceptibility near the peak has no error";
      return;
    }
    x.push_back(coupling - top->coupling);
    errors.push_back(*chi.error / chi.value);
    logarithms.push_back({std::log(chi.value), errors.back()});
  }
  // The logarithm of a Gaussian is a parabola.
  const std::vector<Estimate> peak = propagate(logarithms, [&](std::span<const double> y) {
    const std::vector<double> a = fit_powers(x, y, errors, {0, 1, 2}).parameters;
    const double centre = -a[1] / (2 * a[2]);
    return std::vector{top->coupling + centre, std::exp(a[0] + a[1] * centre / 2), std::sqrt(-0.5 / a[2])};
  });
  if (!peak[2].error || peak[0].value < first->coupling || peak[0].value > end[-1].coupling) {
    transition.remark = "the points near the maximum form no peak";
    return;
  }
  transition.position = peak[0];
  transition.height = peak[1];
  transition.width = peak[2];
  if (!peak[2].is_resolved(2)) transition.remark = "weak signal: the peak hardly stands out of the errors";
}

std::vector<Transition> find_transitions(std::span<const EnsembleResult> results) {
  std::vector<const EnsembleResult*> ensembles;
  for (const EnsembleResult& result : results) {
    // Other valence quarks on the same fields are no further point.
    if (result.parameters.beta && !result.parameters.sea) ensembles.push_back(&result);
  }
  std::vector<Transition> transitions;
  std::set<const EnsembleResult*> used;
  add_scans(
      transitions, ensembles, true,
      [](const EnsembleResult& e) { return fmt::format(", beta {}", e.parameters.beta.value_or(0)); }, used);
  add_scans(
      transitions, ensembles, false,
      [](const EnsembleResult& e) { return fmt::format(", kappa {}", e.parameters.quark.kappa); }, used);
  std::erase_if(ensembles, [&](const EnsembleResult* e) { return !e->tabulated && used.contains(e); });
  add_scans(
      transitions, ensembles, false,
      [](const EnsembleResult& e) { return e.tabulated && !e.tabulated->line.empty() ? ", " + e.tabulated->line : ""; },
      used);
  return transitions;
}

}  // namespace fugacity
