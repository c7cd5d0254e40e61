// The temperatures of hot ensembles, by the cold ones beside them.
#pragma once

#include <span>

#include "host/analysis/fitted_value.hpp"
#include "host/analysis/results.hpp"
#include "host/support/named.hpp"

namespace fugacity {

enum class MevScale { none, mv, r0, t0 };
constexpr auto vocabulary(MevScale /*any*/) { return Vocabulary<4>{"scale", {"none", "mv", "r0", "t0"}}; }

/// In AnalysisOptions::parts. m_V is 770 MeV. All three are taken to be the same at any quark mass.
struct TemperatureOptions {
  MevScale axis = MevScale::none;  ///< For the figures of scans.
  double r0_fm = 0.5;
  std::optional<double> root_t0_fm{};  ///< By default that of the ensemble's number of flavours.

  /// Throws InputError for a length that cannot be in fm.
  void check() const;
};

/// In EnsembleResult::parts.
struct Temperatures {
  FittedValue over_tpc;                 ///< By the fit of T_pc/m_V through our own transition points.
  FittedValue by_vector, by_r0, by_t0;  ///< In MeV.
  FittedValue on_axis;                  ///< The one of those that the options choose.
};

/// For the results of `analyze`.
void add_temperatures(std::span<EnsembleResult> results, const TemperatureOptions& options);

}  // namespace fugacity
