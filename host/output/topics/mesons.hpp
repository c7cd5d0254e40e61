// The tables and the figure of meson masses.
#pragma once

#include "host/analysis/results.hpp"
#include "host/output/figures/figure.hpp"
#include "host/output/formats/records.hpp"

namespace fugacity {

/// Each table is empty if the ensemble has no meson correlators.
Records meson_rows(const EnsembleResult& ensemble);
Records effective_mass_rows(const EnsembleResult& ensemble);
/// The effective masses with their fits.
std::vector<Figure> meson_figures(const EnsembleResult& ensemble);

}  // namespace fugacity
