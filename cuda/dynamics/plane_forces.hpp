// The forces that go round the plaquettes: that of the gauge action, and that of the quarks through the clover term.
//
// Quark terms only leave their insertions here. The kick follows with the next gauge kick, which shares most of its
// products, or else at the end of PlaneForces::gather. With stout links the two forces share nothing, and all forces of
// the quarks go back through the smearing together, at that end.
#pragma once

#include <optional>

#include "cuda/dynamics/clover_force.hpp"
#include "cuda/dynamics/stout_links.hpp"

namespace fugacity::FUGACITY_TARGET {

class PlaneForces {
 public:
  PlaneForces(const Links& links, const GaugeAction& gauge, const Stout& stout, DrivenLinks& thin)
      : links_(links), gauge_(gauge), thin_(thin), staples_(links.range()), staple_sums_(links.range()) {
    if (stout.steps > 0) stout_.emplace(links, stout, thin);
  }

  /// The links of the quark matrix.
  [[nodiscard]] DrivenLinks& quark_links() { return stout_ ? *stout_ : thin_; }

  /// Calls kicks(), and completes its clover forces unless an outer call will.
  template <class Kicks>
  void gather(const Kicks& kicks) {
    if (std::exchange(is_gathering_, true)) return kicks();
    try {
      kicks();
    } catch (...) {
      is_gathering_ = false;
      waiting_.reset();
      if (stout_) stout_->drop_forces();
      throw;
    }
    is_gathering_ = false;
    kick_by_clover_force();
    if (stout_) stout_->kick_thin_links(staples_.view(), staple_sums_.view());
  }

  /// Notes that `insertions` are about to be written, times the step of their kick and in the precision that the
  /// tolerance needs. Returns whether they already hold others, which are to be added to.
  bool expect(MatrixView<double> insertions, double tolerance) {
    if (waiting_ && !waiting_->suits(tolerance)) kick_by_clover_force();
    return std::exchange(waiting_, Waiting{insertions, tolerance}).has_value();
  }

  /// This must come before the insertions are overwritten.
  void kick_by_clover_force() {
    if (waiting_) kick(quark_links(), 0, waiting_->tolerance);
  }

  void kick_by_gauge_force(double step, double tolerance) {
    if (waiting_ && (stout_ || !waiting_->suits(tolerance))) kick_by_clover_force();
    kick(thin_, step, tolerance);
  }

 private:
  struct Waiting {
    MatrixView<double> insertions;
    double tolerance;

    [[nodiscard]] bool suits(double other) const {
      return DrivenLinks::needs_double(other) == DrivenLinks::needs_double(tolerance);
    }
  };

  template <class Real>
  [[nodiscard]] ByPlane<PlaneWeights<Real>> weights_for(double step) const {
    const auto of = [&](double coefficient) { return static_cast<Real>(-step * gauge_.beta / 3 * coefficient); };
    const LoopWeights loops = gauge_.weights();
    return {{of(loops.space_plaquette), {of(loops.space_rectangle), of(loops.space_rectangle)}},
            {of(loops.time_plaquette), {of(loops.stt_rectangle), of(loops.sst_rectangle)}}};
  }

  void kick(DrivenLinks& target, double gauge_step, double tolerance) {
    const std::optional<Waiting> clover = std::exchange(waiting_, std::nullopt);
    target.kick(1, tolerance, [&]<class Real>(const PathsOf<Real>& paths, const Kick<Real>& unit_kick) {
      const ByPlane<PlaneWeights<Real>> weights = weights_for<Real>(gauge_step);
      const MatrixView<Real> staples = scratch_in<Real>(staples_.view());
      const MatrixView<Real> staple_sums = scratch_in<Real>(staple_sums_.view());
      for_each_plane(links_.lattice(), false, [&](Range planes, int plane) {
        if (weights.magnetic.rectangles.any() || weights.electric.rectangles.any())
          for_each_site(planes, OddStaples<Real>{paths, staples, plane, weights});
        for (const int parity : {kEven, kOdd}) {
          const GaugeForce<Real> force{paths, staples, staple_sums, plane, parity, weights};
          if (clover) {
            for_each_site(planes, GaugeAndCloverForce<Real>{force, scratch_in<Real>(clover->insertions)});
          } else {
            for_each_site(planes, force);
          }
        }
      });
      for_each_site(links_.range(), KickByStaples<Real>{paths.links, staple_sums, unit_kick});
    });
  }

  const Links& links_;
  GaugeAction gauge_;
  DrivenLinks& thin_;
  std::optional<StoutLinks> stout_;
  MatrixField<double> staples_;
  MatrixField<double> staple_sums_;
  std::optional<Waiting> waiting_;
  bool is_gathering_ = false;
};

}  // namespace fugacity::FUGACITY_TARGET
