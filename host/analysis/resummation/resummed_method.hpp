// The equation of state with the measured traces summed to all orders in μ, within windows.
//
// It is the Taylor series, whose terms keep their own windows, plus the remainder of remainders.hpp in one window.
#pragma once

#include <span>
#include <vector>

#include "host/analysis/taylor/taylor_method.hpp"
#include "host/analysis/windows/windowed_ensemble.hpp"

namespace fugacity {

/// The inputs of a resummation. All belong to one ensemble at μ = 0, and have its windows.
struct Resummation {
  std::span<const Measurement> configurations;  ///< Those with boxes must have ratios.
  const WindowedEnsemble& windowed;
  const Decay& decay;
  const PartitionFunction& partition_function;
  std::span<const Coefficient> coefficients;
  double tau_int;

  /// One result for each point of the series, which must not lie beyond kRatioMus. Empty if no window holds enough of
  /// the remainder.
  [[nodiscard]] std::vector<ResummedPoint> at(std::span<const TaylorPoint> series, const Sampling& sampling) const;
};

}  // namespace fugacity
