// The tables and figures of the scale that a set of hot and cold ensembles gives.
#pragma once

#include "host/output/presentation.hpp"

namespace fugacity {

/// It has no tables if no ensemble sets the scale.
Presentation present_scale(std::span<const EnsembleResult> results);

}  // namespace fugacity
