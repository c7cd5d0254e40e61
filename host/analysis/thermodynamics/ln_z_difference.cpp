#include "host/analysis/thermodynamics/ln_z_difference.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "host/analysis/thermodynamics/paired_lines.hpp"
#include "host/analysis/thermodynamics/path_integral.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {

namespace {

using PathNodes = std::span<const std::vector<double>>;

/// Whether each coupling falls, stays or rises from one node to the next: -1, 0 or 1.
std::vector<int> directions_of_step(const std::vector<double>& from, const std::vector<double>& to) {
  std::vector<int> directions;
  for (std::size_t k = 0; k < from.size(); ++k)
    directions.push_back(same_coupling(from[k], to[k]) ? 0 : from[k] < to[k] ? 1 : -1);
  return directions;
}

/// The integral up to each node of a stretch without a corner. Its parameter is the first coupling that changes.
std::vector<double> integrate_leg(PathNodes couplings, PathNodes slopes, Interpolation rule) {
  const std::vector<int> directions = directions_of_step(couplings[0], couplings[1]);
  const std::size_t leading = std::ranges::find_if(directions, std::identity{}) - directions.begin();
  const auto places = transformed(couplings, [&](const auto& node) { return directions[leading] * node[leading]; });
  const PathIntegral integral(places, couplings, slopes, rule, rule);
  return transformed(places, [&](double t) { return integral.at(t).value; });
}

/// The error of interpolation at each node of a leg. Three nodes are held against the trapezoidal rule, and two against
/// the slopes at either end.
std::vector<double> leg_errors(PathNodes couplings, PathNodes slopes) {
  const std::vector<double> central = integrate_leg(couplings, slopes, Interpolation::spline);
  std::vector<std::vector<double>> others;
  if (couplings.size() == 2) {
    others = {integrate_leg(couplings, std::vector(2, slopes[0]), Interpolation::spline)};
  } else if (couplings.size() == 3) {
    const auto step = [&](std::size_t i) {
      return integrate_leg(couplings.subspan(i, 2), slopes.subspan(i, 2), Interpolation::spline)[1];
    };
    others = {{0, step(0), step(0) + step(1)}};
  } else {
    others = {integrate_leg(couplings, slopes, Interpolation::parabolas),
              integrate_leg(couplings, slopes, Interpolation::limited)};
  }
  std::vector<double> errors(central.size());
  for (const std::vector<double>& other : others) {
    for (std::size_t i = 0; i < errors.size(); ++i) errors[i] = std::max(errors[i], std::abs(other[i] - central[i]));
  }
  return errors;
}

void check_path(std::span<const EnsembleResult* const> path) {
  if (path.size() < 2) throw InputError("a path needs two or more ensembles");
  for (std::size_t i = 0; i < path.size(); ++i) {
    const Couplings& own = path[i]->parameters;
    if (!path[i]->slopes.exist())
      throw InputError(fmt::format("a path cannot take {}: {}", own.to_string(), path[i]->slopes.obstacle));
    if (i == 0) continue;
    const Couplings& before = path[i - 1]->parameters;
    if (const auto changes = changes_off_path(before, own); !changes.empty()) {
      throw InputError(fmt::format("only beta, K, K_s and c_SW may change along a path, but at {}: {}", own.to_string(),
                                   fmt::join(changes, "; ")));
    }
    if (same_ensemble(before.dynamical(), own.dynamical()))
      throw InputError(fmt::format("the path has {} twice in a row", own.to_string()));
  }
}

}  // namespace

LnZAlongPath ln_z_along(std::span<const EnsembleResult* const> path, int samples) {
  check_path(path);
  LnZAlongPath found;
  std::vector<std::vector<double>> couplings;
  std::vector<std::vector<std::vector<double>>> slopes(1 + samples);  // [sample][node][coupling]
  for (const EnsembleResult* const ensemble : path) {
    couplings.push_back(path_couplings(ensemble->parameters));
    const auto drawn = draw_samples(ensemble->slopes.of_ln_z, *ensemble, "slopes", samples);
    for (int k = 0; k <= samples; ++k) slopes[k].push_back(drawn[k]);
    found.notes.add(doubts_in(*ensemble, {Topic::gauge, Topic::pressure}));
  }
  SampledValue corner;
  corner.estimate = {0, 0.0};
  corner.samples.resize(samples);
  found.points.push_back({path[0]->parameters, corner});
  const auto step = [&](std::size_t i) { return directions_of_step(couplings[i], couplings[i + 1]); };
  for (std::size_t first = 0; first + 1 < path.size(); first = found.points.size() - 1) {
    std::size_t count = 2;
    while (first + count < path.size() && step(first + count - 1) == step(first)) ++count;
    const auto leg = [&](PathNodes all) { return all.subspan(first, count); };
    const auto integrals = transformed(
        slopes, [&](PathNodes own) { return integrate_leg(leg(couplings), leg(own), Interpolation::spline); });
    const std::vector<double> errors = leg_errors(leg(couplings), leg(slopes[0]));
    corner = found.points.back().ln_z;
    for (const EnsembleResult* const ensemble : path.subspan(first, count))
      corner.estimate.shortfall = std::max(corner.estimate.shortfall, ensemble->slopes.shortfall);
    for (std::size_t i = 1; i < count; ++i) {
      SampledValue value = corner;
      value.estimate.value += integrals[0][i];
      for (int k = 0; k < samples; ++k) value.samples[k] += integrals[1 + k][i];
      value.by_interpolation += errors[i];
      complete_errors(value);
      found.points.push_back({path[first + i]->parameters, value});
    }
  }
  return found;
}

}  // namespace fugacity
