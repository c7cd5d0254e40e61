// The target's implementation of Quarks.
#pragma once

#include "cuda/api/engine.hpp"
#include "cuda/lattice/links.hpp"

namespace fugacity::FUGACITY_TARGET {

std::unique_ptr<Quarks> make_quarks(const Links& links, const QuarkAction& action, int max_order, int max_batch);

}  // namespace fugacity::FUGACITY_TARGET
