// A Markov chain: its start, its thermalisation, and its trajectories.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "host/hmc/history.hpp"
#include "host/hmc/integrator.hpp"
#include "host/model/forks.hpp"

namespace fugacity {

/// The settings that a chain chooses for itself, in place of their values in HmcSettings.
struct Automatic {
  bool gauge_steps = false;
  bool hasenbusch = false;  ///< The Hasenbusch shifts; only together with tuned steps.
  bool force_tolerance = false;
  bool action_tolerance = false;
  bool gauge_gradient = false;  ///< Whether the gauge force takes force gradients; only together with its steps.
};

/// The Hasenbusch shift that the tuning gives to heavier quarks. Both of its terms have one time scale.
inline constexpr double kSharedShift = 0.4;

/// What stands in for a trajectory of a quenched chain: `sweeps` times, one heat-bath sweep and then `overrelaxations`.
struct HeatBathPlan {
  int sweeps;
  int overrelaxations;

  /// Its time in units of a gauge force with rectangles and its drift, with the loops of the history.
  [[nodiscard]] double gauge_forces() const { return 2 + sweeps * (3.0 + overrelaxations); }
};

struct HmcSettings {
  GaugeAction gauge;
  QuarkAction quark;
  std::vector<double> hasenbusch_shifts;
  Integrator integrator;
  SolverSettings action_solver;
  double length = 1;
  std::optional<int> steps;  ///< By default the steps are tuned during thermalisation, and then frozen.
  double target_acceptance = 0.8;
  int thermalize = 0;
  int reversibility_interval = 0;  ///< 0 for no checks.
  std::uint64_t seed = 0;
  Automatic automatic{};
  double line_speed = 0;  ///< The speed of the Polyakov lines, as in Dynamics::set_line_speed.
  /// The time scale of each quark term, as Integrator::scales. By default single flavours join the heaviest other term.
  std::vector<int> time_scales{};
  /// The range of |Q| for the strange quark's rational function. By default it is found during thermalisation.
  std::optional<SpectralRange> strange_range{};
  std::optional<HeatBathPlan> heat_bath{};  ///< With it, none of the settings of the integrator applies.

  [[nodiscard]] bool has_shared_shift() const {
    return automatic.hasenbusch && hasenbusch_shifts == std::vector{kSharedShift};
  }
  [[nodiscard]] std::vector<int> scales_of_terms() const;
};

/// With the links, this is all that the future of a chain depends on.
struct ChainState {
  std::uint64_t id = 0;                   ///< Trajectory n, counted from 0, draws from the streams id + n.
  std::vector<TrajectoryRecord> history;  ///< Every trajectory so far, thermalisation included.
  ChainOrigin origin{};
};

class Chain {
 public:
  /// Goes on from the links that the engine holds.
  Chain(Engine& engine, HmcSettings settings, ChainState state);

  /// Takes unit or random links towards equilibrium without quarks. On unit links, the quark matrix at any useful K
  /// lies beyond its critical point, and would have to pass through it.
  void warm_up();
  /// Runs one trajectory, and appends its record to the history.
  void advance();

  [[nodiscard]] const ChainState& state() const { return state_; }

 private:
  void use_quark_action(const QuarkAction& quark, const std::vector<double>& shifts);
  void lighten_quarks();
  void enter_favoured_sector();
  TrajectoryRecord hmc_update();
  TrajectoryRecord heat_bath_update(const HeatBathPlan& plan);

  Engine& engine_;
  HmcSettings settings_;
  ChainState state_;
  std::unique_ptr<Dynamics> dynamics_;
  std::vector<double> shifts_in_use_;
};

}  // namespace fugacity
