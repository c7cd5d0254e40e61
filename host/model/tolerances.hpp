// The tolerances that may be too loose for their results to mean anything.
#pragma once

#include <fmt/format.h>

#include "cuda/api/setting_names.hpp"
#include "host/model/doubts.hpp"

namespace fugacity {

struct ToleranceLimit {
  const char* setting;
  double loosest;
  const char* harm;  ///< What a looser one does.
  const char* code;

  /// Adds a doubt about results that were computed with this value.
  void judge(double value, Doubts& doubts) const {
    if (value > loosest) doubts.emplace(code, fmt::format("{} was {}, which {}", setting_name(setting), value, harm));
  }
};

inline constexpr ToleranceLimit kSolverLimit{"tol", 1e-4, "biases the traces, and their errors do not show it",
                                             "loose_tolerance"};
inline constexpr ToleranceLimit kGaugeFixingLimit{
    "gauge-tol", 1e-6, "leaves the gauge unfixed, and so biases the colour channels", "loose_gauge"};
inline constexpr ToleranceLimit kActionLimit{"action-tol", 1e-6,
                                             "spoils the Metropolis test, and so biases the ensemble", "loose_action"};

}  // namespace fugacity
