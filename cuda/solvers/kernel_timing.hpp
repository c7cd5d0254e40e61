// The work and the traffic of the even-odd kernels, and their times. scripts/check-gpu-counts checks the counts.
#pragma once

#include <vector>

#include "cuda/solvers/bicgstab.hpp"
#include "cuda/solvers/polynomial.hpp"
#include "cuda/solvers/rough_solver.hpp"
#include "cuda/targets/stopwatch.hpp"

namespace fugacity::FUGACITY_TARGET {

/// The time of a kernel does not depend on the values in its fields, which are zero here. `sites` is one parity.
inline std::vector<KernelTiming> time_solver_kernels(const KrylovKernel& work, Range sites, Reducer& reducer,
                                                     int repeats) {
  constexpr double kAxpy = 96;  // With a complex factor; an inner product takes as many.
  constexpr double kVector = sizeof(Spinor<float>);
  constexpr double kPacked = kDirections * sizeof(PackedMatrix<Word>) + sizeof(PackedClover<Word>) + sizeof(float);
  std::vector<KernelTiming> timings;
  const auto add = [&](KernelTiming timing, const auto& kernel) {
    timing.sites = sites.sites;
    timing.seconds = best_seconds(repeats, [&] {
      if constexpr (requires { kernel.kSums; }) {
        reducer.keep_sums(sites, kernel);
      } else {
        for_each_site(sites, kernel);
      }
    });
    timings.push_back(timing);
  };
  add({"FirstHop", kHopFlops, 2 * kVector, kPacked}, FirstHop{work, work.r});
  add({"polynomial::Step", kHopFlops + 72 + 3 * kAxpy, 5 * kVector, kPacked}, polynomial::Step{work, 2, {}, {}});
  add({"bicgstab::ApplyToDirection", kHopFlops + 48 + kAxpy, 4 * kVector, kPacked}, bicgstab::ApplyToDirection{work});
  add({"bicgstab::ApplyToResidual", kHopFlops + 48 + 4 * kAxpy, 4 * kVector, kPacked}, bicgstab::ApplyToResidual{work});
  add({"bicgstab::HalfStep", kAxpy, 3 * kVector, 0}, bicgstab::HalfStep{work});
  add({"bicgstab::FullStep", 5 * kAxpy, 8 * kVector, 0}, bicgstab::FullStep{work, 0});
  return timings;
}

}  // namespace fugacity::FUGACITY_TARGET
