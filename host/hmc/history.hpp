// What is kept of each trajectory of a chain.
#pragma once

#include <cstdint>
#include <vector>

#include "cuda/api/engine.hpp"
#include "host/model/line_modes.hpp"

namespace fugacity {

struct TrajectoryRecord {
  int steps = 0;
  double delta_h = 0;
  bool accepted = false;
  GaugeObservables gauge;  ///< The observables after the Metropolis decision.
  std::int64_t solver_iterations = 0;
  double seconds = 0;
  double reversibility_violation = -1;  ///< |ΔH| of the way there and back. Negative if that was not checked.
  int gauge_steps = 0;                  ///< The gauge steps per drift. 0 if they were not recorded.
  double tuned_shift = 0;               ///< The Hasenbusch shift that the tuning has added, if any.
  double tuned_light_shift = 0;         ///< A second, smaller shift that the tuning has added, if any.
  SpectralRange spectrum{0, 0};         ///< The range of |Q| as in TrajectoryResult, if there is a single flavour.
  LineModes line_modes{};
  bool tuned_gauge_gradient = false;  ///< The tuning has chosen force gradients for the gauge force.

  [[nodiscard]] std::vector<double> tuned_shifts() const {
    std::vector<double> shifts;
    for (const double shift : {tuned_light_shift, tuned_shift}) {
      if (shift != 0) shifts.push_back(shift);
    }
    return shifts;
  }
  /// Takes at most two shifts, in ascending order.
  void set_tuned_shifts(const std::vector<double>& shifts) {
    tuned_shift = shifts.empty() ? 0 : shifts.back();
    tuned_light_shift = shifts.size() > 1 ? shifts.front() : 0;
  }
};

}  // namespace fugacity
