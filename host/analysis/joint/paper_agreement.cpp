#include "host/analysis/joint/paper_agreement.hpp"

#include <algorithm>
#include <cmath>

#include "host/analysis/error_targets.hpp"

namespace fugacity {

namespace {

constexpr const char* kWholeTable = "Table IV";

void add_pulls(PaperAgreement& agreement) {
  std::vector<PullSpread>& spreads = agreement.pulls;
  const auto add = [&](const std::string& quantity, double pull) {
    auto spread = std::ranges::find(spreads, quantity, &PullSpread::quantity);
    if (spread == spreads.end()) spread = spreads.insert(spread, {quantity});
    ++spread->count;
    spread->mean += pull;
    spread->rms += pull * pull;
    if (std::abs(pull) > std::abs(spread->largest)) spread->largest = pull;
    if (std::abs(pull) > 3) ++spread->beyond_three;
  };
  for (const EnsembleResult* const result : agreement.ensembles) {
    for (const PaperComparison& row : compare_with_paper(*result)) {
      const double pull = pull_of(row.ours, row.paper);
      if (!std::isfinite(pull) || !row.remark.empty()) continue;
      if (row.channel.empty()) add(kWholeTable, pull);
      add(row.quantity, pull);
    }
  }
  for (PullSpread& spread : spreads) {
    spread.mean /= spread.count;
    spread.rms = std::sqrt(spread.rms / spread.count);
  }
}

/// The hours that the paper's errors would take. Each ensemble runs until the last of these coefficients has the
/// paper's error.
PaperCost cost_of(const std::string& quantity, std::span<const Coefficient> columns, const PaperAgreement& agreement) {
  constexpr double kHour = 3600;
  PaperCost cost{quantity};
  for (const EnsembleResult* const result : agreement.ensembles) {
    const double hours = result->generating_seconds ? seconds_spent(*result) / kHour : kUndefined;
    double longest = 0;
    for (const Coefficient& column : columns) {
      const double error = result->published.at(column.name).error.value_or(kUndefined);
      const double factor = length_factor(*result, {column.name, error}).value_or(kUndefined);
      if (std::isnan(factor) || factor > longest) longest = factor;
    }
    cost.hours += hours;
    cost.hours_for_paper_errors += longest * hours;
  }
  return cost;
}

}  // namespace

double pull_of(const Estimate& ours, const Estimate& paper) {
  return (ours.value - paper.value) / std::hypot(ours.error.value_or(kUndefined), paper.error.value_or(kUndefined));
}

std::vector<PaperComparison> compare_with_paper(const EnsembleResult& result) {
  std::vector<PaperComparison> all;
  for (const auto& [coefficient, estimate, budget] : result.coefficients) {
    const auto paper = result.published.find(coefficient.name);
    if (paper == result.published.end()) continue;
    const double factor = factorial(coefficient.order);
    all.push_back({coefficient.derivative_name(), "", estimate.times(factor), paper->second.times(factor)});
  }
  if (!result.heavy_quarks) return all;
  for (const ScreeningFit& fit : result.heavy_quarks->fits) {
    if (std::isnan(fit.estimate.value) || std::isnan(fit.published.value)) continue;
    const bool in_papers_range = fit.range == kScreeningRanges[fit.quantity == ScreeningQuantity::alpha1 ? 1 : 2];
    all.push_back({fit.quantity, std::string(kChannelNames[fit.channel]), fit.estimate, fit.published,
                   in_papers_range ? fit.remark : Code::other_range_than_paper});
  }
  return all;
}

PaperAgreement agreement_with_paper(std::span<const EnsembleResult> results) {
  const Extents lattice{16, 16, 16, 4};
  PaperAgreement agreement;
  for (const EnsembleResult& result : results) {
    if (!result.published.empty() && result.order >= 2 && !result.is_supplement && result.parameters.extents == lattice)
      agreement.ensembles.push_back(&result);
  }
  if (agreement.ensembles.empty()) return agreement;
  agreement.columns = taylor_coefficients(lattice, 4);
  std::erase_if(agreement.columns, [](const Coefficient& c) { return c.kind == CoefficientKind::flavour; });
  add_pulls(agreement);
  agreement.costs = {cost_of(kWholeTable, agreement.columns, agreement)};
  for (const Coefficient& column : agreement.columns)
    agreement.costs.push_back(cost_of(column.derivative_name(), {&column, 1}, agreement));
  return agreement;
}

}  // namespace fugacity
