// The limits of several lattices as tables, figures, text and JSON.
#pragma once

#include "host/analysis/limits/extrapolation.hpp"
#include "host/output/formats/record_output.hpp"
#include "host/output/page/page.hpp"

namespace fugacity {

/// Without `is_full`, the text has only the quantities that figures show, and none of the single fits.
JsonAndText output_of(const Extrapolation& extrapolation, bool is_full);

/// Adds a section with the scans laid over each other and with their limits, unless there is only one lattice.
void write_limits(Page& page, const Extrapolation& extrapolation);

/// A figure for each drawn quantity and unit of temperature, with the scans of all lattices.
std::vector<Figure> overlay_figures(const Extrapolation& extrapolation);
/// The limits of one quantity against the temperature, and their fits.
std::vector<Figure> limit_figures(const ScanFamily& family, const std::string& quantity);

/// Such as "Continuum limit at LT = 4", or "Infinite volume at N_t = 6".
std::string limit_title(const Limit& limit);

}  // namespace fugacity
