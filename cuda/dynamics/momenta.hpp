// The momenta, and the links in the precision in which forces are computed.
#pragma once

#include <optional>
#include <utility>

#include "cuda/dynamics/line_momenta.hpp"
#include "cuda/dynamics/link_updates.hpp"
#include "cuda/lattice/links.hpp"
#include "cuda/targets/reducer.hpp"

namespace fugacity::FUGACITY_TARGET {

/// Forces in single precision have twice the lanes, and their fields stay in the cache. The momenta are always in
/// double. So such forces add their kicks to a field of their own, the impulses, which the next move of the links adds
/// to the momenta.
class Momenta final : public DrivenLinks {
 public:
  /// Time links follow dU/dτ = v P U and dP/dτ = v F with the speed v, as if their momenta had the mass 1/v².
  Momenta(Links& links, double time_speed)
      : links_(links),
        time_speed_(time_speed),
        lattice_(links.lattice()),
        momenta_(lattice_.both_parities(kWaitingKicks + 1)),
        rounded_(links.range()),
        impulses_(lattice_.both_parities(kWaitingKicks + 1)),
        turns_(lattice_.both_parities()) {}

  /// See Dynamics::set_line_speed.
  void set_line_speed(double speed) {
    settle();
    line_speed_ = speed;
  }

  void draw(const RandomStream& stream) {
    settle();
    for_each_site(links_.range(), DrawMomenta{lattice_.geometry(), stream, momenta_.view()});
  }

  double kinetic_energy(Reducer& reducer) {
    settle();
    return reducer.sum(links_.range(), KineticEnergy{momenta_.view()})[0];
  }

  void move_links(double step) { move(links_.paths(), step); }

  /// Moves the links as if the momenta held only what kick() adds to them. The momenta themselves stay as they are, and
  /// `undisplaced` takes the links as they were.
  template <class Kicks>
  void move_along_force(double step, MatrixField<double>& undisplaced, const Kicks& kick) {
    settle();
    if (!spare_) spare_.emplace(lattice_.both_parities(kWaitingKicks + 1));
    std::swap(momenta_, *spare_);
    for_each_site(links_.range(), ClearMomenta{momenta_.view()});
    kick();
    std::swap(links_.modify(), undisplaced);
    move({lattice_.geometry(), undisplaced.view()}, step);
    std::swap(momenta_, *spare_);
  }

  /// Kicks that wait for the line momenta are carried along the links, so they must arrive before those are replaced.
  void gather_line_kicks() {
    if (has_lines()) settle();
  }

  [[nodiscard]] Kick<double> exact_kick(double step) override {
    return {momenta_.view(), step, time_slot(), time_speed_};
  }

  [[nodiscard]] Kick<float> rough_kick(double step) override {
    has_impulses_ = true;
    return {impulses_.view(), static_cast<float>(step), time_slot(), static_cast<float>(time_speed_)};
  }

  [[nodiscard]] Paths exact_links() override { return links_.paths(); }

  [[nodiscard]] PathsOf<float> rounded_links() override {
    if (std::exchange(revision_, links_.revision()) != links_.revision())
      for_each_site(links_.range(), RoundLinks{links_.field().view(), rounded_.view()});
    return {lattice_.geometry(), rounded_.view()};
  }

 private:
  [[nodiscard]] AddImpulses pending() const { return {impulses_.view(), momenta_.view()}; }
  [[nodiscard]] ClearWaitingKicks clearing() const { return {impulses_.view(), momenta_.view()}; }
  [[nodiscard]] bool has_lines() const { return line_speed_ > 0; }
  [[nodiscard]] int time_slot() const { return has_lines() ? kWaitingKicks : kTime; }

  /// After a force in single precision, the next force is likely to want the rounded links too.
  void move(const Paths& before, double step) {
    const bool rough = std::exchange(has_impulses_, false);
    const MatrixView<double> after = links_.modify().view();
    const Range ordinary = lattice_.both_parities(has_lines() ? kTime : kDimensions);
    for_each_site(ordinary, MoveLinks{pending(), rough, step, time_speed_, before.links, after, rounded_.view()});
    if (has_lines()) {
      kick_lines(before, time_speed_ * step);
      for_each_site(lattice_.both_parities(), TurnTimeLinks{before, turns_.view(), clearing(), after, rounded_.view()});
    }
    if (rough) revision_ = links_.revision();
  }

  void kick_lines(const Paths& paths, double step) {
    for_each_site(lattice_.both_parities(),
                  KickLineMomenta{paths, impulses_.view(), momenta_.view(), line_speed_, step, turns_.view()});
  }

  void settle() {
    if (std::exchange(has_impulses_, false)) for_each_site(links_.range(), pending());
    if (!has_lines()) return;
    kick_lines(links_.paths(), 0);
    for_each_site(lattice_.both_parities(), clearing());
  }

  Links& links_;
  double time_speed_;
  const Lattice& lattice_;
  Field<Algebra, double> momenta_;
  std::optional<Field<Algebra, double>> spare_;
  MatrixField<float> rounded_;
  Field<Algebra, float> impulses_;  ///< The kicks of single-precision forces; zero unless has_impulses_.
  MatrixField<double> turns_;
  double line_speed_ = 0;
  bool has_impulses_ = false;
  std::uint64_t revision_ = 0;  ///< The revision of the links that `rounded_` holds.
};

}  // namespace fugacity::FUGACITY_TARGET
