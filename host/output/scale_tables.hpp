// The tables of transitions and the scale, for JSON, text, CSV files and the page alike.
#pragma once

#include "host/analysis/scale/scale_chain.hpp"
#include "host/analysis/scale/spectrum_results.hpp"
#include "host/output/formats/records.hpp"

namespace fugacity {

Records transition_rows(std::span<const Transition> transitions);
/// The chain's transitions, each followed by its point on the transition line, as `scale chiral-fit` reads them.
Records transition_rows(const ScaleChain& chain);
/// A point on the transition line, in the columns of the paper's Table II.
Record record_of(const TransitionLinePoint& point);
Record record_of(const ChiralVariant& variant);
Record record_of(const ChiralFit& fit);
Record record_of(const CriticalTemperature& tc);

Records records_of(const std::map<double, CriticalHopping>& line, const Spectrum& spectrum);
Records records_of(const ConstantPhysicsLine& line);
Records records_of(std::span<const SpectrumTemperature> temperatures);

}  // namespace fugacity
