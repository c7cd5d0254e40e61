// Actions beyond the paper's, with quarks heavy enough for disordered test fields.
#pragma once

#include <array>

#include "cuda/api/actions.hpp"

namespace fugacity {

/// Stout links in all directions; spatial ones with an anisotropy; spatial hops larger than those in time; no c_R.
inline constexpr std::array<QuarkAction, 4> kOtherActions{{
    {0.11, 1.2, kLightFlavours, 0, 0, false, {2, 0.125, false}},
    {0.25, 1.6, kLightFlavours, 0.7, 0, false, {2, 0.14, true}, QuarkAnisotropy{4.3, 1.265, 0.9}},
    {0.09, 1.4, kLightFlavours, 0, 0, false, {}, QuarkAnisotropy{0.8, 1.3, 0.6}},
    {0.15, 0, kLightFlavours, 0, 0, false, {1, 0.3, true}, QuarkAnisotropy{2, 1, 1.1}},
}};

/// Gluons with the anisotropy of the quarks.
inline GaugeAction gluons_for(const QuarkAction& quark) {
  return {1.5, -1.0 / 12, 0.8, quark.anisotropy ? std::optional(quark.anisotropy->bare) : std::nullopt};
}

inline constexpr std::array<GaugeAction, 3> kOtherGaugeActions{
    {{1.5, -1.0 / 12, 0.73, 4.3}, {2, 0, 1, 2.0}, {3, -0.2, 0.9}}};

}  // namespace fugacity
