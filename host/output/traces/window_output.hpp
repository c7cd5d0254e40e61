// The tables and figures of an ensemble's windows.
#pragma once

#include "host/output/presentation.hpp"

namespace fugacity {

void present_windows(const EnsembleResult& result, Presentation& presentation);

}  // namespace fugacity
