#include "host/output/paper_comparison.hpp"

#include <cmath>

namespace fugacity {

double pull_of(const Estimate& ours, const Estimate& paper) {
  return (ours.value - paper.value) / std::hypot(ours.error.value_or(kUndefined), paper.error.value_or(kUndefined));
}

Record compared_with_paper(const std::string& quantity, const Estimate& ours, const Estimate& paper,
                           const std::string& remark) {
  return {
      {"quantity", quantity}, {"value", ours}, {"paper", paper}, {"pull", pull_of(ours, paper)}, {"remark", remark}};
}

}  // namespace fugacity
