#include "cuda/dynamics/dynamics.hpp"

#include <deque>

#include "cuda/api/memory_needs.hpp"
#include "cuda/api/message.hpp"
#include "cuda/dynamics/gauge_force.hpp"
#include "cuda/dynamics/pseudofermions.hpp"
#include "cuda/dynamics/rational_term.hpp"
#include "cuda/lattice/loops.hpp"

namespace fugacity::FUGACITY_TARGET {
namespace {

/// One plane stays in a CPU's cache, and two planes give a GPU more threads.
constexpr int kPlanesPerLaunch = kSublattices > 1 ? 1 : 2;

class TargetDynamics final : public Dynamics {
 public:
  TargetDynamics(Links& links, const GaugeAction& gauge, const QuarkAction& quark, std::span<const double> shifts)
      : links_(links),
        lattice_(links.lattice()),
        gauge_(gauge),
        momenta_(links),
        remembered_(links.range()),
        staples_(links.range()),
        staple_sums_(links.range()),
        reducer_(lattice_.both_parities(kPlanes)) {
    if (quark.kappa == 0) return;
    SeaQuarks& sea = sea_.emplace(links, quark);
    if (quark.flavours == Pseudofermions::kDeterminants) add_terms(pair_.emplace(sea, shifts));
    for (int index = 0; index < std::ssize(quark.single_flavours()); ++index)
      add_terms(singles_.emplace_back(sea, index));
  }

  [[nodiscard]] int quark_terms() const override { return static_cast<int>(terms_.size()); }

  void set_rational(const RationalFunction& in_action, const RationalFunction& in_force) override {
    lattice_.activate();
    for (RationalTerm& single : singles_) single.set_rational(in_action, in_force);
  }

  [[nodiscard]] SpectralRange spectrum() const override {
    SpectralRange all;
    for (const RationalTerm& single : singles_) all = all.joined(single.spectrum());
    return all;
  }

  void set_line_speed(double speed) override {
    lattice_.activate();
    momenta_.set_line_speed(speed);
  }

  void draw_momenta(const RandomStream& stream) override {
    lattice_.activate();
    momenta_.draw(stream);
  }

  double draw_pseudofermion(int term, const RandomStream& stream, const SolverSettings& solver) override {
    const auto [owner, index] = quarks(term);
    return owner->draw(index, stream, solver);
  }

  double kinetic_energy() override {
    lattice_.activate();
    return momenta_.kinetic_energy(reducer_);
  }

  double gauge_action() override {
    lattice_.activate();
    const auto loops = reducer_.sum(lattice_.both_parities(kPlanes), WilsonLoops{links_.paths()});
    return -gauge_.beta * (gauge_.c0() * loops[0] + gauge_.c1 * loops[1]);
  }

  double quark_action(int term, const SolverSettings& solver) override {
    const auto [owner, index] = quarks(term);
    return owner->action(index, solver);
  }

  void move_links(double step) override {
    lattice_.activate();
    momenta_.move_links(step);
  }

  void kick_by_gauge_force(double step) override { kick_by_rough_gauge_force(step, 0); }

  void kick_by_rough_gauge_force(double step, double tolerance) override {
    lattice_.activate();
    momenta_.kick(step, tolerance, [this]<class Real>(const PathsOf<Real>& paths, const Kick<Real>& kick) {
      const MatrixView<Real> staples = scratch_in<Real>(staples_.view());
      const auto weight = [this](double coefficient) { return static_cast<Real>(-gauge_.beta / 3 * coefficient); };
      const MatrixView<Real> staple_sums = scratch_in<Real>(staple_sums_.view());
      const Range planes = lattice_.one_parity(kPlanesPerLaunch);
      for (int turn = 0; turn < kPlanes; turn += kPlanesPerLaunch) {
        const int plane = turn / 2 + 3 * (turn % 2);
        if (gauge_.c1 != 0) for_each_site(planes, OddStaples<Real>{paths, staples, plane, weight(gauge_.c1)});
        for (const int parity : {kEven, kOdd}) {
          for_each_site(planes, GaugeForce<Real>{paths, staples, staple_sums, plane, parity, weight(gauge_.c0()),
                                                 weight(gauge_.c1)});
        }
      }
      for_each_site(links_.range(), KickByStaples<Real>{paths.links, staple_sums, kick});
    });
  }

  void kick_by_quark_force(int term, double step, const SolverSettings& solver) override {
    kick_by_quark_forces({&term, 1}, step, solver);
  }

  void kick_by_quark_forces(std::span<const int> terms, double step, const SolverSettings& solver) override {
    std::vector<Term> precise;
    for (const int term : terms) {
      const auto [owner, index] = quarks(term);
      if (solver.tolerance < kRoughForceTolerance || !owner->kick_roughly(index, momenta_, step, solver))
        precise.push_back({owner, index});
    }
    if (!sea_) return;
    sea_->kick_by_clover_forces(momenta_, step, solver.tolerance);
    for (const auto& [owner, index] : precise) owner->kick(index, momenta_, step, solver);
    sea_->kick_by_clover_forces(momenta_, step, solver.tolerance);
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
    SolverStatistics total;
    for (const auto& [owner, index] : terms_) {
      if (index == 0) total += owner->statistics();
    }
    return total;
  }

 private:
  struct Term {
    QuarkTerms* owner;
    int index;
  };

  void add_terms(QuarkTerms& owner) {
    for (int index = 0; index < owner.terms(); ++index) terms_.push_back({&owner, index});
  }

  Term quarks(int term) {
    if (term < 0 || term >= quark_terms()) {
      throw InputError(message("there is no quark term ", term, ": the action has ", quark_terms()));
    }
    lattice_.activate();
    return terms_[term];
  }

  Links& links_;
  const Lattice& lattice_;
  GaugeAction gauge_;
  Momenta momenta_;
  MatrixField<double> remembered_;
  MatrixField<double> staples_;
  MatrixField<double> staple_sums_;
  Reducer reducer_;
  std::optional<SeaQuarks> sea_;
  std::optional<Pseudofermions> pair_;
  std::deque<RationalTerm> singles_;
  std::vector<Term> terms_;
};

}  // namespace

std::unique_ptr<Dynamics> make_dynamics(Links& links, const GaugeAction& gauge, const QuarkAction& quark,
                                        std::span<const double> hasenbusch_shifts) {
  if (quark.kappa != 0 && quark.flavours != Pseudofermions::kDeterminants &&
      (quark.flavours != 1 || !hasenbusch_shifts.empty())) {
    throw InputError(
        message("HMC takes 2 flavours of light quarks, or 1 without Hasenbusch shifts, not ", quark.flavours));
  }
  if (quark.kappa == 0 && quark.dynamical_strange() > 0)
    throw InputError("HMC with a strange quark needs light quarks");
  const Extents& extents = links.lattice().extents();
  links.lattice().require_bytes(dynamics_memory(extents, quark, hasenbusch_shifts.size()), "HMC");
  return std::make_unique<TargetDynamics>(links, gauge, quark, hasenbusch_shifts);
}

}  // namespace fugacity::FUGACITY_TARGET
