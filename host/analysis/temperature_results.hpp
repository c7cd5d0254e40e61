// Temperatures from the scale that an analysis sets itself.
#pragma once

#include "host/analysis/fitted_value.hpp"
#include "host/support/named.hpp"

namespace fugacity {

enum class MevScale { none, mv, r0, t0 };

constexpr auto vocabulary(MevScale /*any*/) { return Vocabulary<4>{"scale", {"none", "mv", "r0", "t0"}}; }

/// The lengths that turn lattice units into MeV. With m_V = 770 MeV, all three are taken to be the same at any quark
/// mass.
struct TemperatureOptions {
  MevScale axis = MevScale::none;  ///< The scale for the temperature axis of scans.
  double r0_fm = 0.5;
  std::optional<double> root_t0_fm{};  ///< √t_0. By default the usual one for the ensemble's number of flavours.
};

/// The temperature of a hot ensemble, by the cold ensembles beside it.
struct Temperatures {
  FittedValue over_tpc;                 ///< By the fit of T_pc/m_V through our own transition points.
  FittedValue by_vector, by_r0, by_t0;  ///< In MeV.
  FittedValue on_axis;                  ///< The one of the three in MeV that TemperatureOptions::axis chooses.
};

}  // namespace fugacity
