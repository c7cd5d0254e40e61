// Results beside those that arXiv:0909.2121 gives for the same couplings on 16³×4.
#pragma once

#include <string>

#include "host/output/formats/records.hpp"

namespace fugacity {

/// The difference over the statistical errors in quadrature.
double pull_of(const Estimate& ours, const Estimate& paper);

/// A row with quantity, value, paper, pull and remark.
Record compared_with_paper(const std::string& quantity, const Estimate& ours, const Estimate& paper,
                           const std::string& remark = "");

}  // namespace fugacity
