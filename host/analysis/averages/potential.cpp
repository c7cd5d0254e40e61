// From the Wilson loops of an ensemble to r_0 and σ, with the spread over fit ranges as their systematic error.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/analysis/analysis_hooks.hpp"
#include "host/analysis/averages/cornell_fit.hpp"
#include "host/analysis/averages/lattice_coulomb.hpp"
#include "host/analysis/ensembles/spacings.hpp"
#include "host/statistics/checks/fit_checks.hpp"

namespace fugacity {

namespace {

using Distances = std::pair<double, double>;

/// r = 1 has the largest artefacts.
constexpr Distances kAllDistances{std::numbers::sqrt2, 1e9};

/// The fit from 0.4 r_0 to 2 r_0, with r_0 from a first fit over all distances. A coarse lattice needs at least those
/// up to 3.
CornellFit central_fit(const LoopEnsemble& loops, int first_time, const PotentialOptions& options) {
  if (options.distances.second > 0) return {loops, first_time, options.distances};
  CornellFit rough(loops, first_time, kAllDistances);
  if (!rough.exists()) return rough;
  const double r0 = rough[CornellFit::r0].value;
  const CornellFit near(loops, first_time, {std::max(kAllDistances.first, 0.4 * r0), std::max(3.0, 2 * r0)});
  return near.exists() ? near : rough;
}

/// Excited states show as a change of r_0 with the first time, beyond two errors of that change.
bool agree_in_r0(const CornellFit& one, const CornellFit& other, const Sampling& sampling) {
  const Sampling::Analysis first = one.analysis();
  const Sampling::Analysis second = other.analysis();
  return !sampling
              .estimate([&](Omission omission) {
                return std::vector{second(omission)[CornellFit::r0] - first(omission)[CornellFit::r0]};
              })[0]
              .is_resolved(2);
}

/// The fits over three other ranges of distances. These still enclose r_0, since a fit that extrapolates to it would
/// show only its own noise.
std::array<CornellFit, 3> over_other_ranges(const LoopEnsemble& loops, const CornellFit& fit) {
  const auto [first, last] = fit.range();
  double latest = first;
  for (const double r : loops.distances) {
    if (r <= fit[CornellFit::r0].value) latest = std::max(latest, r);
  }
  return {CornellFit(loops, fit.first_time(), {std::min(1.2 * first, latest), last}),
          CornellFit(loops, fit.first_time(), {std::min(1.4 * first, latest), kAllDistances.second}),
          CornellFit(loops, fit.first_time(), {first, 0.75 * last})};
}

/// The largest change of a result among those fits that exist.
double largest_change(const CornellFit& central, std::span<const CornellFit> others, CornellFit::Result result) {
  double largest = 0;
  for (const CornellFit& other : others) {
    if (other.exists()) largest = std::max(largest, std::abs(other[result].value - central[result].value));
  }
  return largest;
}

Remark doubt_about_cornell(const CornellFit& fit, const Couplings& couplings) {
  constexpr double kLargestScatter = 0.05;  // In units of 1 / r_0.
  const double r0 = fit[CornellFit::r0].value;
  return joined_remarks(
      {doubt_about_coldness(couplings),
       remark_if(r0 < fit.range().first || r0 > fit.range().second, Code::r0_outside_range),
       remark_if(fit.scatter() * r0 > kLargestScatter, Code::not_cornell),
       remark_if(!fit[CornellFit::root_tension].is_resolved(6), Code::weak_signal, "sigma is within three errors of 0"),
       shortfall_remark(fit[CornellFit::r0].shortfall)});
}

/// A Cornell fit, and the fit whose plateaux begin about one a_s earlier or later, which tests it.
struct TestedFit {
  CornellFit fit;
  CornellFit test;
  bool is_plateau = false;
};

/// What is left of excited states in the fit, over its difference from the test. Their gap is taken as 3 / r_0.
double remaining_share(const TestedFit& chosen) {
  const int steps = std::abs(chosen.fit.first_time() - chosen.test.first_time());
  const double of_later = 1 / std::expm1(3 * steps / chosen.fit.r0_in_time_steps());
  return chosen.fit.first_time() > chosen.test.first_time() ? of_later : 1 + of_later;
}

/// Where the plateaux begin: at the later of the first two times that agree, since the earlier may hide excited states
/// within the other's error. It stays at the earlier if the other's error is more than twice what is left of them.
TestedFit choose_first_time(const LoopEnsemble& loops, const PotentialOptions& options) {
  // Times that are closer than a_s would agree even where excited states remain.
  const int step = std::max(1, static_cast<int>(std::lround(loops.plateaux.spacing_ratio())));
  const auto from = [&](int time) { return central_fit(loops, time, options); };
  const auto tested = [&](const CornellFit& fit, const CornellFit& test) {
    return TestedFit{fit, test, fit.exists() && test.exists() && agree_in_r0(fit, test, loops.data.sampling)};
  };
  if (options.first_time) return tested(from(*options.first_time), from(*options.first_time + step));
  TestedFit chosen = tested(from(2 * step), from(step));
  if (!chosen.fit.exists()) return {chosen.test, chosen.fit};
  while (!chosen.is_plateau) {
    const TestedFit next = tested(from(chosen.fit.first_time() + step), chosen.fit);
    if (!next.fit.exists()) break;
    const double left = remaining_share(chosen) * largest_change(chosen.fit, {&chosen.test, 1}, CornellFit::r0);
    chosen.is_plateau = next.is_plateau && chosen.test.exists() && next.fit[CornellFit::r0].error > 2 * left;
    if (!chosen.is_plateau) chosen = next;
  }
  return chosen;
}

void add_cornell_fit(PotentialResult& potential, EnsembleResult& result, const LoopEnsemble& loops,
                     const PotentialOptions& options) {
  const TestedFit chosen = choose_first_time(loops, options);
  const CornellFit& fit = chosen.fit;
  auto& scales = result.scales;
  potential.first_time = fit.first_time();
  if (!fit.exists()) {
    scales.r0.remark = scales.root_tension.remark = {
        Code::no_fit, "no fit: it needs errors, plateaux at four distances beyond 1, and a rising potential"};
    return;
  }
  potential.distances = fit.range();
  potential.scatter = fit.scatter();
  const std::array ranges = over_other_ranges(loops, fit);
  const Remark remark = joined_remarks(
      {remark_if(!chosen.test.exists() || !chosen.is_plateau, Code::untested_plateau,
                 chosen.test.exists() ? "it depends on where the plateaux begin" : "no other time tests the plateaux"),
       doubt_about_cornell(fit, result.parameters)});
  const auto value_of = [&](CornellFit::Result which) {
    return FittedValue{fit[which],
                       std::hypot(largest_change(fit, ranges, which),
                                  remaining_share(chosen) * largest_change(fit, {&chosen.test, 1}, which),
                                  fit.effect_of_scatter(which)),
                       remark};
  };
  scales.r0 = value_of(CornellFit::r0);
  scales.root_tension = value_of(CornellFit::root_tension);
  potential.constant = value_of(CornellFit::constant);
  potential.coulomb = value_of(CornellFit::coulomb);
}

void add_points(PotentialResult& potential, const LoopEnsemble& loops, std::span<const Separation> separations) {
  for (std::size_t i = 0; i < separations.size(); ++i) {
    const int last = loops.plateaux.last_time(i);
    const std::vector<Estimate> found = loops.data.estimate([&](std::span<const double> means) {
      std::vector values{loops.plateaux.potential(means, i, potential.first_time)};
      for (int t = 1; t < last; ++t) values.push_back(loops.plateaux.effective(means, i, t));
      return values;
    });
    const double artefact = potential.coulomb.estimate.value * (1 / loops.distances[i] - loops.coulomb[i]);
    potential.points.push_back({separations[i], found[0], last, artefact, {found.begin() + 1, found.end()}});
  }
  std::ranges::stable_sort(potential.points, {}, [](const PotentialPoint& p) { return p.separation.squared_length(); });
}

}  // namespace

Averaging analyze_potential(const EnsembleAnalysis& analysis) {
  return [&analysis](const Sampling& sampling) {
    const auto smearing_of = [](const Measurement& m) {
      return m.wilson_loops.loops.empty() ? std::nullopt : std::optional(m.wilson_loops.smearing);
    };
    const std::optional<StoutSmearing> smearing = commonest(analysis.ensemble, smearing_of);
    if (!smearing) return;
    EnsembleResult& result = analysis.result;
    const BinnedSamples data(analysis.ensemble, sampling.for_fits(), [&](const Measurement& m) {
      std::vector<double> sample;
      if (smearing_of(m) != smearing) return sample;
      for (const auto& row : m.wilson_loops.loops) sample.insert(sample.end(), row.begin(), row.end());
      return sample;
    });
    result.warn_of_gaps(std::ssize(data.samples),
                        fmt::format("Wilson loops with {} stout steps of {}", smearing->steps, smearing->rho));
    const std::vector<Separation> separations = separations_on(result.parameters.extents);
    LoopEnsemble loops{data,
                       {data, separations.size(), spacing_ratio(result.parameters)},
                       {},
                       lattice_coulomb(separations, result.parameters.c1)};
    for (const Separation& separation : separations) loops.distances.push_back(std::sqrt(separation.squared_length()));
    PotentialResult& potential = result.potential.emplace();
    add_cornell_fit(potential, result, loops, analysis.options.potential);
    potential.configurations = static_cast<int>(data.samples.size());
    add_points(potential, loops, separations);
  };
}

}  // namespace fugacity
