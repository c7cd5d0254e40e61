#include "host/analysis/joint/crossover.hpp"

#include <algorithm>
#include <cmath>

#include "host/analysis/ensembles/spacings.hpp"
#include "host/statistics/propagation.hpp"

namespace fugacity {

namespace {

const EnsembleResult* cold_partner(const EnsembleResult& hot, std::span<const EnsembleResult> results) {
  const EnsembleResult* best = nullptr;
  for (const EnsembleResult& other : results) {
    const Couplings& its = other.parameters;
    // A cold lattice does not feel μ, so its ensemble at μ = 0 serves every imaginary μ.
    if (!other.condensate.light || !is_cold(its) || its.quark.imaginary_mu != 0 ||
        its.extents[kTime] <= hot.parameters.extents[kTime] ||
        !same_ensemble(its.dynamical(), hot.parameters.dynamical(),
                       {Coupling::lattice, Coupling::imaginary_mu, Coupling::sea_imaginary_mu}))
      continue;
    // Of one lattice, that with the same quenched strange quark serves more results.
    const auto merit = [&](const Couplings& cold) {
      return std::pair(cold.extents.volume(), cold.quark.kappa_strange == hot.parameters.quark.kappa_strange);
    };
    if (best == nullptr || merit(its) > merit(best->parameters)) best = &other;
  }
  return best;
}

}  // namespace

std::vector<SubtractedCondensate> subtracted_condensates(std::span<const EnsembleResult> results) {
  std::vector<SubtractedCondensate> all;
  for (const EnsembleResult& hot : results) {
    const EnsembleResult* const cold = cold_partner(hot, results);
    if (!hot.condensate.light || cold == nullptr) continue;
    const auto difference = [&](Estimate CondensateResult::*member, int dimension, Flavour flavour = Flavour::light) {
      const auto& of_hot = hot.condensate[flavour];
      const auto& of_cold = cold->condensate[flavour];
      const bool is_one_quark =
          same_coupling(hot.parameters.quark.of(flavour).kappa, cold->parameters.quark.of(flavour).kappa);
      if (!is_one_quark || !of_hot || !of_cold) return Estimate{kUndefined, std::nullopt};
      return propagate(std::array{(*of_hot).*member, (*of_cold).*member}, [&](auto both) {
        return std::vector{(both[0] - both[1]) * std::pow(inverse_temperature(hot.parameters), dimension)};
      })[0];
    };
    all.push_back({&hot, cold, difference(&CondensateResult::condensate, 3),
                   difference(&CondensateResult::disconnected, 2), difference(&CondensateResult::susceptibility, 2),
                   difference(&CondensateResult::condensate, 3, Flavour::strange)});
  }
  return all;
}

std::vector<Transition> chiral_crossovers(std::span<const EnsembleResult> results) {
  std::vector<Transition> crossovers;
  for (const Transition& scan : find_transitions(results)) {
    const auto has_susceptibility = [](const EnsembleResult* e) {
      return e->condensate.light && std::isfinite(e->condensate.light->disconnected.value);
    };
    if (!std::ranges::all_of(scan.ensembles, has_susceptibility)) continue;
    // The Polyakov loop stays, as the test of whether the scan resolves the transition.
    Transition& crossover = crossovers.emplace_back(
        Transition{.scan = scan.scan, .coupling = scan.coupling, .points = scan.points, .ensembles = scan.ensembles});
    for (const EnsembleResult* const e : scan.ensembles) {
      std::ranges::find(crossover.points, scanned_value(scan.coupling.value(), e->parameters), &ScanPoint::coupling)
          ->susceptibility = e->condensate.light->disconnected;
    }
    fit_peak(crossover);
  }
  return crossovers;
}

}  // namespace fugacity
