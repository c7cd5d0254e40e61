// The tolerances that may be too loose for their results to mean anything.
#pragma once

#include "host/diagnostics/diagnostics.hpp"

namespace fugacity {

struct ToleranceLimit {
  double loosest;
  CheckedCode<1> code;

  /// The doubt about results that were computed with this tolerance, if there is one.
  [[nodiscard]] Remark doubt(double tolerance) const { return remark_if(tolerance > loosest, code, tolerance); }
};

inline constexpr ToleranceLimit kSolverLimit{1e-4, Code::loose_tolerance};
inline constexpr ToleranceLimit kGaugeFixingLimit{1e-6, Code::loose_gauge};
inline constexpr ToleranceLimit kActionLimit{1e-6, Code::loose_action};

}  // namespace fugacity
