#include "cuda/dynamics/dynamics.hpp"

#include "cuda/dynamics/pseudofermions.hpp"
#include "cuda/kernels/blas.hpp"
#include "cuda/kernels/gauge_force.hpp"
#include "cuda/kernels/gauge_observables.hpp"
#include "cuda/memory_needs.hpp"
#include "cuda/message.hpp"

namespace fugacity::FUGACITY_TARGET {
namespace {

class TargetDynamics final : public Dynamics {
 public:
  TargetDynamics(Links& links, const GaugeAction& gauge, const QuarkAction& quark, std::span<const double> shifts)
      : links_(links),
        lattice_(links.lattice()),
        gauge_(gauge),
        momenta_(links.range()),
        forces_(links, momenta_.view()),
        remembered_(links.range()),
        staples_(lattice_.both_parities(kStaplesPerPlane)),
        reducer_(lattice_.both_parities(kPlanes)) {
    if (quark.kappa != 0) quarks_ = std::make_unique<Pseudofermions>(links, quark, shifts);
  }

  [[nodiscard]] int quark_terms() const override { return quarks_ ? quarks_->terms() : 0; }

  void draw_momenta(const RandomStream& stream) override {
    lattice_.activate();
    for_each_site(links_.range(), DrawMomenta{lattice_.geometry(), stream, momenta_.view()});
  }

  double draw_pseudofermion(int term, const RandomStream& stream, const SolverSettings& solver) override {
    return quarks(term).draw(term, stream, solver);
  }

  double kinetic_energy() override {
    lattice_.activate();
    return reducer_.sum(links_.range(), Norm2<Matrix>{momenta_.view()})[0];
  }

  double gauge_action() override {
    lattice_.activate();
    const auto loops = reducer_.sum(lattice_.both_parities(kPlanes), WilsonLoops{links_.paths()});
    return -gauge_.beta * (gauge_.c0() * loops[0] + gauge_.c1 * loops[1]);
  }

  double quark_action(int term, const SolverSettings& solver) override { return quarks(term).action(term, solver); }

  void move_links(double step) override {
    lattice_.activate();
    for_each_site(links_.range(), MoveLinks{links_.modify().view(), momenta_.view(), step});
  }

  void kick_by_gauge_force(double step) override { kick_by_rough_gauge_force(step, 0); }

  void kick_by_rough_gauge_force(double step, double tolerance) override {
    lattice_.activate();
    forces_.kick(step, tolerance, [this]<class Real>(const PathsOf<Real>& paths, const Kick<Real>& kick) {
      const MatrixView<Real> staples = scratch_in<Real>(staples_.view());
      const auto weight = [this](double coefficient) { return static_cast<Real>(-gauge_.beta / 3 * coefficient); };
      for (int plane = 0; plane < kPlanes; ++plane) {
        for_each_site(lattice_.both_parities(kStaplesPerPlane), PlaneStaples<Real>{paths, staples, plane});
        for_each_site(lattice_.both_parities(2),
                      GaugeForce<Real>{paths, staples, plane, weight(gauge_.c0()), weight(gauge_.c1), kick});
      }
    });
  }

  void kick_by_quark_force(int term, double step, const SolverSettings& solver) override {
    quarks(term).kick(term, forces_, step, solver);
  }

  void remember_links() override {
    lattice_.activate();
    remembered_.copy_from(links_.field());
  }

  void restore_links() override {
    lattice_.activate();
    links_.modify().copy_from(remembered_);
  }

  [[nodiscard]] SolverStatistics statistics() const override {
    return quarks_ ? quarks_->statistics() : SolverStatistics{};
  }

 private:
  Pseudofermions& quarks(int term) {
    if (term < 0 || term >= quark_terms()) {
      throw InputError(message("there is no quark term ", term, ": the action has ", quark_terms()));
    }
    lattice_.activate();
    return *quarks_;
  }

  Links& links_;
  const Lattice& lattice_;
  GaugeAction gauge_;
  MatrixField<double> momenta_;
  ForceFields forces_;
  MatrixField<double> remembered_;
  MatrixField<double> staples_;
  Reducer reducer_;
  std::unique_ptr<Pseudofermions> quarks_;
};

}  // namespace

std::unique_ptr<Dynamics> make_dynamics(Links& links, const GaugeAction& gauge, const QuarkAction& quark,
                                        std::span<const double> hasenbusch_shifts) {
  const Extents& extents = links.lattice().extents();
  require_memory(links.lattice().device(), extents, dynamics_memory(extents, quark, hasenbusch_shifts.size()), "HMC");
  return std::make_unique<TargetDynamics>(links, gauge, quark, hasenbusch_shifts);
}

}  // namespace fugacity::FUGACITY_TARGET
