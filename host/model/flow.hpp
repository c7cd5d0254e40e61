// The options of the Wilson flow, and what a measurement keeps of it.
#pragma once

#include <vector>

#include "cuda/api/queries/wilson_flow.hpp"
#include "host/diagnostics/diagnostics.hpp"

namespace fugacity {

struct FlowOptions {
  double time = 0;
  double step = 0.05;
};

/// Beyond this step the fastest modes of a smooth field grow.
inline constexpr double kLongestStableFlowStep = 0.15;

struct FlowData {
  double step = 0;
  std::vector<FlowPoint> points;  ///< One for each step from t = 0. Empty if the flow was not measured.

  [[nodiscard]] Remark doubt_about_step() const {
    return remark_if(step > kLongestStableFlowStep, Code::unstable_flow);
  }
  [[nodiscard]] double last_time() const { return step * (static_cast<double>(points.size()) - 1); }
};

}  // namespace fugacity
