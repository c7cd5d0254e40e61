// The stout links of the sea quarks. Forces on them are collected, and then taken back to the thin links.
#pragma once

#include <cmath>
#include <deque>
#include <utility>

#include "cuda/dynamics/stout_kernels.hpp"

namespace fugacity::FUGACITY_TARGET {

/// All steps of the smearing in one precision.
template <class Real>
class StoutLevels {
 public:
  StoutLevels(const Lattice& lattice, const Stout& stout)
      : lattice_(lattice),
        stout_(stout),
        all_(lattice.both_parities(kDimensions)),
        moving_(lattice.both_parities(smeared_axes(stout))),
        forces_(all_) {
    for (int step = 1; step <= stout.steps; ++step) levels_.emplace_back(moving_, step == stout.steps ? all_ : moving_);
  }

  /// The last level. The smearing is repeated unless the thin links are of the same revision as before.
  PathsOf<Real> follow(const PathsOf<Real>& thin, std::uint64_t revision) {
    if (std::exchange(revision_, revision) != revision) {
      for (int step = 0; step < stout_.steps; ++step) {
        const Level& level = levels_[step];
        for_each_site(level.range, StoutStep<Real>{before(step, thin), thin.links, smeared_axes(stout_), rho(),
                                                   level.plaquettes.view(), level.links.view()});
      }
    }
    return before(stout_.steps, thin);
  }

  Kick<Real> collect(double step) {
    has_forces_ = true;
    return {forces_.view(), static_cast<Real>(step)};
  }

  [[nodiscard]] bool has_forces() const { return has_forces_; }

  void drop_forces() {
    if (std::exchange(has_forces_, false)) forces_ = Field<Algebra, Real>(all_);
  }

  /// Kicks add half of a force, so those that pass one on have the step 2. The two fields of links are scratch.
  void pull_back(const PathsOf<Real>& thin, const Kick<Real>& kick, MatrixView<Real> replacements,
                 MatrixView<Real> staple_sums) {
    for (int step = stout_.steps - 1; step >= 0; --step) {
      const PathsOf<Real> paths = before(step, thin);
      for_each_site(moving_, BeginStoutForce<Real>{paths.links, levels_[step].plaquettes.view(), rho(), terms(),
                                                   forces_.view(), replacements, staple_sums});
      for_each_plane(lattice_, stout_.is_spatial, [&](Range planes, int plane) {
        for (const int parity : {kEven, kOdd})
          for_each_site(planes, StoutStaples<Real>{{paths, replacements, staple_sums, plane, parity, {}}});
      });
      for_each_site(moving_, KickByStaples<Real>{paths.links, staple_sums, collect(2)});
    }
    for_each_site(all_, HandOnForces<Real>{forces_.view(), kick});
    has_forces_ = false;
  }

 private:
  struct Level {
    Range range;
    MatrixField<Real> plaquettes;  ///< Ω of the level before.
    MatrixField<Real> links;

    Level(Range moving, Range stored) : range(stored), plaquettes(moving), links(stored) {}
  };

  [[nodiscard]] Real rho() const { return static_cast<Real>(stout_.rho); }

  [[nodiscard]] PathsOf<Real> before(int step, const PathsOf<Real>& thin) const {
    return step == 0 ? thin : PathsOf<Real>{thin.geometry, levels_[step - 1].links.view()};
  }

  /// Enough terms for any field: each staple adds at most 2 ρ to the norm of [X, ·]. On real fields that norm is far
  /// below its bound, so single precision may stop early.
  [[nodiscard]] int terms() const {
    constexpr double kNegligible = std::is_same_v<Real, float> ? 1e-5 : 1e-16;
    const double norm = 4 * std::abs(stout_.rho) * (smeared_axes(stout_) - 1);
    int terms = 0;
    for (double next = norm / 2; next > kNegligible; next *= norm / (terms + 2)) ++terms;
    return terms;
  }

  const Lattice& lattice_;
  Stout stout_;
  Range all_;
  Range moving_;
  std::deque<Level> levels_;
  Field<Algebra, Real> forces_;  ///< Zero unless has_forces_.
  bool has_forces_ = false;
  std::uint64_t revision_ = 0;
};

/// Forces in single precision see links that are smeared in single precision, so they depend on the rounded thin links
/// alone.
class StoutLinks final : public DrivenLinks {
 public:
  StoutLinks(const Links& links, const Stout& stout, DrivenLinks& thin)
      : links_(links), thin_(thin), exact_(links.lattice(), stout), rough_(links.lattice(), stout) {}

  [[nodiscard]] Paths exact_links() override { return exact_.follow(thin_.exact_links(), links_.revision()); }
  [[nodiscard]] PathsOf<float> rounded_links() override {
    return rough_.follow(thin_.rounded_links(), links_.revision());
  }
  [[nodiscard]] Kick<double> exact_kick(double step) override { return exact_.collect(step); }
  [[nodiscard]] Kick<float> rough_kick(double step) override { return rough_.collect(step); }

  /// Passes on the forces so far. This must come before the links move. The two fields of links are scratch.
  void kick_thin_links(MatrixView<double> first, MatrixView<double> second) {
    if (exact_.has_forces()) exact_.pull_back(thin_.exact_links(), thin_.exact_kick(2), first, second);
    if (rough_.has_forces())
      rough_.pull_back(thin_.rounded_links(), thin_.rough_kick(2), scratch_in<float>(first), scratch_in<float>(second));
  }

  void drop_forces() {
    exact_.drop_forces();
    rough_.drop_forces();
  }

 private:
  const Links& links_;
  DrivenLinks& thin_;
  StoutLevels<double> exact_;
  StoutLevels<float> rough_;
};

}  // namespace fugacity::FUGACITY_TARGET
