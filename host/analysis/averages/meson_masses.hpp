// Fits of the meson correlators.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/analysis/ensembles/ensemble.hpp"
#include "host/analysis/meson_results.hpp"
#include "host/statistics/sampling.hpp"

namespace fugacity {

/// Which quarks a meson has.
struct MesonKind {
  MesonCorrelators StrangeMesons::*strange = nullptr;  ///< Null for the mesons of two light quarks.
  const char* pseudoscalar = "m_PS";
  const char* vector = "m_V";
  const char* quark = "m_AWI";
};
inline constexpr MesonKind kKaon{&StrangeMesons::kaon, "m_K", "m_K*", "the kaon's m_AWI"};
inline constexpr MesonKind kEta{&StrangeMesons::eta, "m_eta_s", "m_phi", "the strange m_AWI"};

/// Empty if no configuration has mesons. `sampling` covers all configurations. The default range is from a third of the
/// extent to its half.
std::optional<MesonMasses> meson_masses(const Ensemble& ensemble, const Sampling& sampling,
                                        std::optional<MesonRange> range, const MesonKind& kind = {});

}  // namespace fugacity
