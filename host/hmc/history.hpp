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
  GaugeObservables gauge;  ///< After the decision.
  std::int64_t solver_iterations = 0;
  double seconds = 0;
  double reversibility_violation = -1;  ///< Negative if it was not checked.
  int gauge_steps = 0;                  ///< 0 if it was not recorded.
  double tuned_shift = 0;               ///< The Hasenbusch shift that the tuning has added, if any.
  double tuned_light_shift = 0;         ///< Likewise a second, smaller one.
  SpectralRange spectrum{0, 0};         ///< As in TrajectoryResult, if there is a single flavour.
  LineModes line_modes{};

  [[nodiscard]] std::vector<double> tuned_shifts() const {
    std::vector shifts{tuned_light_shift, tuned_shift};
    std::erase(shifts, 0.0);
    return shifts;
  }
  /// At most two, ascending.
  void set_tuned_shifts(const std::vector<double>& shifts) {
    tuned_shift = shifts.empty() ? 0 : shifts.back();
    tuned_light_shift = shifts.size() > 1 ? shifts.front() : 0;
  }
};

}  // namespace fugacity
