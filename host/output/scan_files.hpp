// The files with which a scan along a line of constant physics is run and analysed.
#pragma once

#include "host/analysis/scale/spectrum_results.hpp"

namespace fugacity {

/// Writes the couplings as scan.toml, and their temperatures as temperatures.csv, for `analyze --temperatures`.
void write_scan(const std::filesystem::path& directory, const Spectrum& spectrum, const ConstantPhysicsLine& line);

}  // namespace fugacity
