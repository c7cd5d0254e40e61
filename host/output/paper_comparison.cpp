#include "host/output/paper_comparison.hpp"

#include <cmath>

namespace fugacity {
namespace {

Record compared(const std::string& quantity, const Estimate& ours, const Estimate& paper,
                const std::string& remark = "") {
  const double error = std::hypot(ours.error.value_or(kUndefined), paper.error.value_or(kUndefined));
  return {{"quantity", quantity},
          {"value", ours},
          {"paper", paper},
          {"pull", (ours.value - paper.value) / error},
          {"remark", remark}};
}

}  // namespace

Records paper_rows(const EnsembleResult& ensemble) {
  Records records;
  for (const auto& [coefficient, estimate, budget] : ensemble.coefficients) {
    const auto paper = ensemble.published.find(coefficient.name);
    if (paper == ensemble.published.end()) continue;
    const double factor = factorial(coefficient.order);
    records.push_back(compared(coefficient.derivative_name(), estimate.times(factor), paper->second.times(factor)));
  }
  if (!ensemble.heavy_quarks) return records;
  for (const ScreeningFit& fit : ensemble.heavy_quarks->fits) {
    if (std::isnan(fit.estimate.value) || std::isnan(fit.published.value)) continue;
    const bool in_papers_range = fit.range == kScreeningRanges[fit.quantity == "alpha1" ? 1 : 2];
    records.push_back(compared(published_name(fit.quantity, kChannelNames[fit.channel]), fit.estimate, fit.published,
                               in_papers_range ? fit.remark : "the fit range is not the paper's"));
  }
  return records;
}

}  // namespace fugacity
