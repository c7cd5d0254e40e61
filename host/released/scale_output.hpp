// The tables of the scale as version 0.2 gave them, each with its own fits.
#pragma once

#include "host/output/report/scale_pages.hpp"
#include "host/output/scale_tables.hpp"

namespace fugacity {

inline constexpr const char* kOtherActionNote = entry_of(Code::other_action).pattern.data();

Records critical_hopping_rows(const Spectrum& spectrum, int degree);
Records constant_physics_rows(const Spectrum& spectrum, double ratio, int time_extent);
Records temperature_rows(const Spectrum& spectrum, int time_extent);

void write_scale_section(Page& page, std::span<const EnsembleResult> results, const ScaleTables& tables);

}  // namespace fugacity
