// The FUGACITY_ lines, in which our NERSC and ILDG files state their couplings and their place in the chain.
#pragma once

#include <string>

#include "host/io/gauge/nersc_header.hpp"

namespace fugacity {

/// Other programs' keys such as BETA can belong to another action, so ours have a prefix.
std::string provenance_lines(const GaugeFile& content);
/// Throws InputError if the lines are damaged, or of a later version.
void read_provenance(const NerscHeader& keys, GaugeHeader& header);

}  // namespace fugacity
