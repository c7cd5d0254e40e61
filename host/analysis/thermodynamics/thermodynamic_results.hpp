// The equation of state along lines of constant physics, as the integral method gives it.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "host/analysis/fitted_value.hpp"
#include "host/model/couplings.hpp"
#include "host/support/named.hpp"

namespace fugacity {

/// Where the temperatures of a line come from. `table` and `tpc` give T/T_pc, from a table or from our own fit of
/// T_pc/m_V. The others give T r_0, T √t_0, T w_0 and T/m_V from the cold ensembles.
enum class LineScale { automatic, table, t0, w0, r0, mv, tpc };
constexpr auto vocabulary(LineScale /*any*/) {
  return Vocabulary<7>{"scale", {"auto", "table", "t0", "w0", "r0", "mv", "tpc"}};
}

/// A result with its statistical error in `estimate`. `systematic` is the quadratic sum of the three parts below.
struct SampledValue : FittedValue {
  double by_interpolation = 0;
  double by_start = 0;
  double by_beta_function = 0;
  /// The value in each bootstrap sample. An ensemble fluctuates alike in sample k of every line that uses it, so the
  /// samples also carry the correlations between lines that share cold ensembles.
  std::vector<double> samples{};
};

/// The state at one T and μ_B, in powers of T.
template <class Number>
struct ThermodynamicState {
  Number pressure{};
  Number trace_anomaly{};  ///< (ε - 3p) / T⁴
  Number energy{};
  Number entropy{};
  Number sound_speed_squared{};  ///< ∂p/∂ε at fixed s/n_B.
  Number baryon_density{};
  Number mu_baryon{};  ///< μ_B / T

  static constexpr std::array kMembers{
      &ThermodynamicState::pressure, &ThermodynamicState::trace_anomaly,       &ThermodynamicState::energy,
      &ThermodynamicState::entropy,  &ThermodynamicState::sound_speed_squared, &ThermodynamicState::baryon_density,
      &ThermodynamicState::mu_baryon};
};

/// One pair of a hot and a cold ensemble, at μ = 0. Without a scale, only the pressure exists.
struct ThermodynamicPoint : ThermodynamicState<SampledValue> {
  Couplings couplings{};  ///< Those of the hot ensemble.
  Extents cold_extents{};
  SampledValue temperature{};    ///< In the unit of the line's scale.
  SampledValue t_over_tpc{};     ///< Undefined unless the scale is in T_pc, or the β of the transition is known.
  SampledValue beta_function{};  ///< T dβ/dT = -a dβ/da
};

/// The states along a curve in the plane of T and μ_B, one for each point of the line.
struct DensityCurve {
  std::optional<double> charge_ratio;  ///< n_Q / n_B where n_S = 0. Empty for μ_Q = μ_S = 0.
  bool is_isentrope = false;
  double constant = 0;  ///< What is held fixed: s/n_B on an isentrope, and otherwise μ_B / T.
  std::vector<ThermodynamicState<SampledValue>> states{};
};

/// The equation of state on one hot lattice along one line of constant physics.
struct ThermodynamicLine {
  std::string name;  ///< The hot lattice, and what else tells the line from others.
  std::optional<LineScale> scale{};
  double mev_per_unit = kUndefined;          ///< The factor from ThermodynamicPoint::temperature to MeV.
  std::vector<ThermodynamicPoint> points{};  ///< By rising β.
  std::vector<DensityCurve> curves{};
  Diagnostics notes{};          ///< The doubts among these taint all results of the line.
  FittedValue critical_beta{};  ///< The β of the transition, if it is known. Its remark concerns only T/T_pc.
};

struct Thermodynamics {
  std::vector<ThermodynamicLine> lines;
  Diagnostics notes;  ///< Which ensembles are in no line, and why.
};

}  // namespace fugacity
