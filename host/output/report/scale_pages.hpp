// The report's part on Section II of the paper: the transition, meson masses and the scale.
#pragma once

#include "host/analysis/joint/analysis.hpp"
#include "host/output/page/page.hpp"

namespace fugacity {

void write_scale_section(Page& page, const Analysis& analysis);

}  // namespace fugacity
