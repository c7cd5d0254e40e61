// An ensemble's results beside those that arXiv:0909.2121 gives for the same couplings on 16³×4.
#pragma once

#include "host/output/formats/records.hpp"

namespace fugacity {

/// One row for each quantity that both have: quantity, value, paper, pull and remark. The pull is the difference
/// over the statistical errors in quadrature. Taylor coefficients are given as n! c_n.
Records paper_rows(const EnsembleResult& ensemble);

}  // namespace fugacity
