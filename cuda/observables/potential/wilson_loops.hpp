// Wilson loops for the static potential.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <set>

#include "cuda/api/queries/wilson_loops.hpp"
#include "cuda/lattice/smearing.hpp"
#include "cuda/observables/potential/loop_kernels.hpp"
#include "cuda/targets/reducer.hpp"

namespace fugacity::FUGACITY_TARGET {

/// One staircase for each rotation and reflection of the vector, but not for its negative. None has a repeat yet.
inline std::vector<Staircase> staircases_along(std::array<int, 3> step) {
  std::set<std::array<int, 3>> vectors;
  do {
    for (int signs = 0; signs < 8; ++signs) {
      std::array<int, 3> vector = step;
      for (int k = 0; k < 3; ++k) vector.at(k) *= (signs >> k) % 2 == 0 ? 1 : -1;
      if (vector > std::array{0, 0, 0}) vectors.insert(vector);
    }
  } while (std::prev_permutation(step.begin(), step.end()));
  std::vector<Staircase> all;
  for (const std::array<int, 3>& vector : vectors) {
    Staircase& staircase = all.emplace_back();
    // An axis that is taken twice comes before and after those that are taken once.
    for (const int length : {2, 1, 2}) {
      for (int k = 0; k < 3; ++k) {
        if (std::abs(vector.at(k)) == length)
          staircase.directions[staircase.steps++] = vector.at(k) > 0 ? k : reverse(k);
      }
    }
  }
  return all;
}

inline WilsonLoopQuery::Answer compute(const Links& links, const WilsonLoopQuery& query) {
  const Lattice& lattice = links.lattice();
  const SmearedLinks smeared(links, Stout{query.smearing.steps, query.smearing.rho, true});

  const int times = lattice.extents()[kTime] / 2;
  const MatrixField<double> lines(lattice.both_parities());
  Reducer reducer(lattice.both_parities(times));
  WilsonLoopQuery::Answer answer;
  for (const Separation& separation : separations_on(lattice.extents())) {
    const Field<Single, double> loops(lattice.both_parities(times));
    std::vector<Staircase> staircases = staircases_along(separation.step);
    for (Staircase& staircase : staircases) {
      for (; staircase.repeats < separation.repeats; ++staircase.repeats)
        for_each_site(lattice.both_parities(), ExtendLines{smeared.paths(), staircase, lines.view()});
      for_each_site(lattice.both_parities(), CloseLoops{smeared.paths(), staircase, lines.view(), times, loops.view()});
    }
    const auto sums = reducer.sum_each_layer(lattice.both_parities(times), SumOfLoops{loops.view()});
    const double count = 3.0 * lattice.extents().volume() * static_cast<double>(staircases.size());
    std::vector<double>& means = answer.emplace_back();
    for (int t = 0; t < times; ++t) means.push_back((sums[layer_of(t, kEven)][0] + sums[layer_of(t, kOdd)][0]) / count);
  }
  return answer;
}

}  // namespace fugacity::FUGACITY_TARGET
