// Measurements from several directories or packs may stand for a gauge file before and after it was replaced.
#pragma once

#include <vector>

#include "host/model/measurement.hpp"

namespace fugacity {

/// Of two measurements of one ensemble that have other links under one path, it drops that of the older file. But a
/// stream that differs under most of the paths of an earlier one has only reused them, and so has a chain with another
/// name. Returns a note on what it dropped, or nothing.
Remark drop_replaced_fields(std::vector<Measurement>& measurements);

}  // namespace fugacity
