// Which scans may share a limit.
#pragma once

#include <string>
#include <vector>

#include "host/analysis/limits/extrapolation.hpp"

namespace fugacity {

/// What keeps two scans from sharing a limit, or nothing.
std::vector<std::string> family_differences(const LatticeScan& a, const LatticeScan& b);

/// Sorts the scans and their points, and groups them. `notes` get what is left out, and what keeps the families apart.
std::vector<ScanFamily> families_of(std::vector<LatticeScan> scans, Diagnostics& notes);

}  // namespace fugacity
