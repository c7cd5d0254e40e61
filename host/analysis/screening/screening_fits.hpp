// Fits of V = C α exp(-m_D r) / r, order by order in μ_q / T. Each is repeated in every jackknife sample.
#pragma once

#include "host/analysis/ensembles/binned_samples.hpp"
#include "host/analysis/screening/heavy_quarks.hpp"

namespace fugacity {

class LineWindow;

/// `data` holds free_energy_sample, and `points` are the channel's free energies from it, with errors.
std::vector<ScreeningFit> screening_fits(const BinnedSamples& data, const Extents& extents, int channel,
                                         std::span<const FreeEnergyPoint> points, const ScreeningRanges& ranges);
/// The same fits with a window on the densities, whose truncation is part of the errors. `spacing_ratio` is a_s / a_t.
std::vector<ScreeningFit> screening_fits(const BinnedSamples& data, const LineWindow& line_window,
                                         const Extents& extents, int channel, std::span<const FreeEnergyPoint> points,
                                         const ScreeningRanges& ranges, double spacing_ratio = 1);

}  // namespace fugacity
