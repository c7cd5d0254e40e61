// The susceptibilities of an ensemble by flavour and by conserved charge, and all that follows from them, with errors.
#pragma once

#include "host/analysis/analysis_hooks.hpp"
#include "host/analysis/charges/conserved_charges.hpp"
#include "host/analysis/taylor/loop_controls.hpp"
#include "host/analysis/taylor/series_cut.hpp"

namespace fugacity {

/// Fills EnsembleResult::fluctuations, up to the result's order. Its points lie at μ_B = 3 μ_q, for the options' μ_q.
void add_fluctuations(const EnsembleAnalysis& analysis, const LoopControls& controls, const Sampling& sampling,
                      SeriesCut<FlavourSeries> windows = {});

}  // namespace fugacity
