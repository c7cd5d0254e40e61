#include "host/output/paper_comparison.hpp"

#include <cmath>

namespace fugacity {

Record compared_with_paper(const std::string& quantity, const Estimate& ours, const Estimate& paper,
                           const std::string& remark) {
  const double error = std::hypot(ours.error.value_or(kUndefined), paper.error.value_or(kUndefined));
  return {{"quantity", quantity},
          {"value", ours},
          {"paper", paper},
          {"pull", (ours.value - paper.value) / error},
          {"remark", remark}};
}

}  // namespace fugacity
