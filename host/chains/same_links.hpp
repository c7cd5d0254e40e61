// Recognises copies of a gauge field in another format, precision or gauge.
#pragma once

#include <span>
#include <vector>

#include "host/model/measurement.hpp"

namespace fugacity {

/// Whether plaquette, rectangle and Polyakov loop agree to the rounding of the links.
bool same_invariants(const Extents& extents, const GaugeObservables& one, const GaugeObservables& other);

/// A label for each field, below the number of fields. It is equal for fields with equal checksums or the same
/// invariants.
std::vector<std::size_t> label_links(std::span<const Measurement> fields);

}  // namespace fugacity
