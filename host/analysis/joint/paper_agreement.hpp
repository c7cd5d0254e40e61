// Results beside those that arXiv:0909.2121 gives for the same couplings on 16³×4.
#pragma once

#include "host/analysis/results.hpp"

namespace fugacity {

/// The difference over the statistical errors in quadrature.
double pull_of(const Estimate& ours, const Estimate& paper);

struct PaperComparison {
  std::string quantity;  ///< Such as "24c_4" or "mD2".
  std::string channel;   ///< The colour channel of a screening fit.
  Estimate ours;
  Estimate paper;
  Remark remark{};
};

/// The Taylor coefficients as n! c_n, and the screening fits.
std::vector<PaperComparison> compare_with_paper(const EnsembleResult& result);

struct PullSpread {
  std::string quantity;
  int count = 0;
  double mean = 0;
  double rms = 0;
  double largest = 0;
  int beyond_three = 0;
};

struct PaperCost {
  std::string quantity;
  double hours = 0;
  double hours_for_paper_errors = 0;
};

/// Pulls and costs over the ensembles that have the paper's couplings and its lattice. Each list begins with the whole
/// of Table IV.
struct PaperAgreement {
  std::vector<const EnsembleResult*> ensembles;
  std::vector<Coefficient> columns;  ///< The columns of Table IV: c_2, c_4, c_2^I and c_4^I.
  std::vector<PullSpread> pulls;     ///< The colour channels count as one quantity. Fits with a remark are left out.
  std::vector<PaperCost> costs;
};

PaperAgreement agreement_with_paper(std::span<const EnsembleResult> results);

}  // namespace fugacity
