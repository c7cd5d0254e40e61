// The tables of transitions and the scale, for JSON, text, CSV files and the page alike.
#pragma once

#include "host/analysis/scale/chiral_fit.hpp"
#include "host/analysis/scale/meson_spectrum.hpp"
#include "host/analysis/scale/scale_chain.hpp"
#include "host/analysis/scale/transition.hpp"
#include "host/output/formats/records.hpp"

namespace fugacity {

inline constexpr const char* kOtherActionNote = "T/T_pc rests on the paper's T_pc/m_V, which is for another action";

Records transition_rows(std::span<const Transition> transitions);
/// The same with the columns of the paper's Table II, as `scale chiral-fit` reads them.
Records transition_rows(const ScaleChain& chain);
/// Those columns.
Record record_of(const TransitionLinePoint& point);
Record record_of(const ChiralVariant& variant);
Record record_of(const ChiralFit& fit);
Record record_of(const CriticalTemperature& tc);

/// One row per β.
Records critical_hopping_rows(const Spectrum& spectrum, int degree);
Records constant_physics_rows(const Spectrum& spectrum, double ratio, int time_extent);
/// One row per β and K.
Records temperature_rows(const Spectrum& spectrum, int time_extent);

}  // namespace fugacity
