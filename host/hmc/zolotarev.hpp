// Zolotarev's best rational approximation of 1/|Q| in the relative maximum norm.
#pragma once

#include "cuda/api/rational_function.hpp"

namespace fugacity {

RationalFunction zolotarev(const SpectralRange& range, int degree);

/// The approximation of the lowest degree, from 2 on, that reaches `error`. Throws ComputationError if there is none.
RationalFunction zolotarev_within(const SpectralRange& range, double error);

}  // namespace fugacity
