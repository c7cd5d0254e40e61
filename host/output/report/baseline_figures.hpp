// The two gases that the results are compared with.
#pragma once

#include <vector>

#include "host/output/formats/figure.hpp"

namespace fugacity {

/// The free gas against N_t, and the hadron gas of the physical baryons against T.
std::vector<Figure> baseline_figures();

}  // namespace fugacity
