#include "cuda/dynamics/dynamics.hpp"

#include <deque>

#include "cuda/api/memory_needs.hpp"
#include "cuda/api/message.hpp"
#include "cuda/dynamics/momenta.hpp"
#include "cuda/dynamics/plane_forces.hpp"
#include "cuda/dynamics/pseudofermions.hpp"
#include "cuda/dynamics/rational_term.hpp"
#include "cuda/lattice/loops.hpp"

namespace fugacity::FUGACITY_TARGET {
namespace {

class TargetDynamics final : public Dynamics {
 public:
  TargetDynamics(Links& links, const GaugeAction& gauge, const QuarkAction& quark, std::span<const double> shifts)
      : links_(links),
        lattice_(links.lattice()),
        gauge_(gauge),
        momenta_(links, time_link_speed(gauge)),
        planes_(links, gauge, quark.kappa == 0 ? Stout{} : quark.stout, momenta_),
        remembered_(links.range()),
        reducer_(lattice_.both_parities(kPlanes)) {
    if (quark.kappa == 0) return;
    SeaQuarks& sea = sea_.emplace(links, quark, planes_);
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
    return -gauge_.beta * gauge_.weights().of(sum_of_loops(links_, reducer_));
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
    planes_.kick_by_gauge_force(step, tolerance);
  }

  void kick_by_quark_force(int term, double step, const SolverSettings& solver) override {
    kick_by_quark_forces({&term, 1}, step, solver);
  }

  void kick_by_quark_forces(std::span<const int> terms, double step, const SolverSettings& solver) override {
    kick_together([&] {
      std::vector<Term> precise;
      for (const int term : terms) {
        const auto [owner, index] = quarks(term);
        if (solver.tolerance < kRoughForceTolerance || !owner->kick_roughly(index, step, solver))
          precise.push_back({owner, index});
      }
      for (const auto& [owner, index] : precise) owner->kick(index, step, solver);
    });
  }

  void kick_together(const std::function<void()>& kicks) override {
    lattice_.activate();
    planes_.gather(kicks);
  }

  void kick_with_gradient(double step, double displacement, const std::function<void(double)>& kick) override {
    lattice_.activate();
    if (!undisplaced_) undisplaced_.emplace(links_.range());
    momenta_.move_along_force(displacement, *undisplaced_, [&] { kick(1); });
    kick(step);
    momenta_.gather_line_kicks();
    std::swap(links_.modify(), *undisplaced_);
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
  PlaneForces planes_;
  MatrixField<double> remembered_;
  std::optional<MatrixField<double>> undisplaced_;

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
