#include "cuda/solvers/multi_shift.hpp"

#include <algorithm>
#include <cmath>

#include "cuda/targets/stopwatch.hpp"

namespace fugacity::FUGACITY_TARGET {

/// The steps beyond these add nothing to the spectrum that matters.
constexpr int kRecordedSteps = 1 << 13;

struct PoleState {
  double shift = 0;
  double target = 0;  ///< Of |r_k|² / |b|².
  double zeta = 1;
  double last_zeta = 1;
  double alpha = 0;
  double form = 0;
  bool running = true;
  bool is_behind = true;  ///< Its fields still lack the last step.
};

/// It stays on the device during a solve.
struct MultiShiftState {
  bool running = true;
  int count = 0;
  int max_iterations = 0;
  int iterations = 0;
  double initial = 0;  ///< This and the next are |r|².
  double residual = 0;
  ConjugateStep step{1, 0};
  Tensor<PoleState, kMostPoles> poles{};

  /// Takes α and the poles' scalars one step on.
  FUGACITY_INLINE void begin_step(double alpha) {
    FUGACITY_KEEP_LOOP
    for (int k = 0; k < count; ++k) {
      PoleState& pole = poles[k];
      pole.is_behind = pole.running;
      if (!pole.running) continue;
      const double ratio =
          1 / (1 + pole.shift * alpha + alpha * step.beta / step.alpha * (1 - pole.zeta / pole.last_zeta));
      pole.alpha = alpha * ratio;
      pole.form += pole.alpha * pole.zeta * pole.zeta * residual;
      pole.last_zeta = pole.zeta;
      pole.zeta *= ratio;
    }
    step.alpha = alpha;
  }

  FUGACITY_INLINE void end_step(double new_residual) {
    step.beta = new_residual / residual;
    residual = new_residual;
    running = false;
    FUGACITY_KEEP_LOOP
    for (int k = 0; k < count; ++k) {
      PoleState& pole = poles[k];
      pole.running = pole.running && !(pole.zeta * pole.zeta * residual <= pole.target * initial);
      running = running || pole.running;
    }
    running = ++iterations < max_iterations && running && residual > 0;
  }
};

namespace multi_shift {

/// With t = Q p, the direction p of the unshifted system is never needed.
template <class Real>
struct Work {
  using Value = Lane<Real>;
  static constexpr int kSums = 1;
  MultiShiftState* state;
  HermitianSchur<Real> q;
  SpinorView<Real> r, t, odd;
  [[nodiscard]] FUGACITY_INLINE bool skips(int /*layer*/) const { return !state->running; }
};

template <class Real>
struct Start : Work<Real> {
  SpinorView<double> source;
  FUGACITY_INLINE Tensor<Lane<Real>, 1> operator()(int index, int /*layer*/) const {
    const Spinor<Lane<Real>> b = source.read<Lane<Real>>(0, index);
    this->r.write(0, index, b);
    this->t.write(0, index, Spinor<Lane<Real>>{});
    return {norm2(b)};
  }
  FUGACITY_INLINE void finish(int /*layer*/, const Tensor<double, 1>& sums) const {
    this->state->initial = this->state->residual = sums[0];
  }
};

/// The first half is t = Q r + β t, which gives α = |r|² / |t|². The second is r -= α Q t.
template <class Real>
struct HalfStep : Work<Real> {
  bool is_first;
  ConjugateStep* steps;

  FUGACITY_INLINE Tensor<Lane<Real>, 1> operator()(int index, int /*layer*/) const {
    const SpinorView<Real> in = is_first ? this->r : this->t;
    const SpinorView<Real> out = is_first ? this->t : this->r;
    const auto kept = static_cast<Real>(is_first ? this->state->step.beta : 1);
    const auto added = static_cast<Real>(is_first ? 1 : -this->state->step.alpha);
    const Spinor<Lane<Real>> product = this->q.product(in.read(0, index), this->odd, 0, index);
    const Spinor<Lane<Real>> sum = kept * out.read(0, index) + added * product;
    out.write(0, index, sum);
    return {norm2(sum)};
  }

  FUGACITY_INLINE void finish(int /*layer*/, const Tensor<double, 1>& sums) const {
    MultiShiftState& own = *this->state;
    if (is_first) return own.begin_step(own.residual / sums[0]);
    own.end_step(sums[0]);
    if (own.iterations <= kRecordedSteps) steps[own.iterations - 1] = own.step;
  }
};

/// x_k += α_k p_k and p_k = ζ_k r + β_k p_k. Layers are poles.
template <class Real>
struct MovePoles {
  using Value = Lane<Real>;
  const MultiShiftState* state;
  bool is_after_last_step;
  SpinorView<Real> r;
  PoleFields<Real> fields;

  [[nodiscard]] FUGACITY_INLINE bool skips(int layer) const {
    return !state->poles[layer].is_behind || !(state->running || is_after_last_step);
  }
  FUGACITY_INLINE void operator()(int index, int layer) const {
    if (state->iterations == 0) {
      fields.solutions.write(layer, index, Spinor<Value>{});
      fields.directions.write(layer, index, r.read(0, index));
      return;
    }
    const PoleState& pole = state->poles[layer];
    const double ratio = pole.zeta / pole.last_zeta;
    const auto alpha = static_cast<Real>(pole.alpha);
    const auto beta = static_cast<Real>(state->step.beta * ratio * ratio);
    const auto zeta = static_cast<Real>(pole.zeta);
    const Spinor<Value> p = fields.directions.read(layer, index);
    fields.solutions.write(layer, index, fields.solutions.read(layer, index) + alpha * p);
    fields.directions.write(layer, index, zeta * r.read(0, index) + beta * p);
  }
};

}  // namespace multi_shift

MultiShiftSolver::MultiShiftSolver(const Lattice& lattice)
    : lattice_(lattice),
      work_(lattice.one_parity(3)),
      state_(1),
      steps_(kRecordedSteps),
      reducer_(lattice.one_parity()) {}

template <class Real>
MultiShiftOutcome MultiShiftSolver::solve(const HermitianSchur<Real>& q, SpinorView<double> source,
                                          std::span<const Pole> poles, const PoleFields<Real>& fields,
                                          int max_iterations) {
  using namespace multi_shift;
  const auto start = std::chrono::steady_clock::now();
  MultiShiftState state{.count = static_cast<int>(poles.size()), .max_iterations = max_iterations};
  for (int k = 0; k < state.count; ++k) state.poles[k] = {poles[k].shift, poles[k].tolerance * poles[k].tolerance};
  state_.upload({&state, 1});

  const SpinorView<Real> scratch = scratch_in<Real>(work_.view());
  const Work<Real> work{state_.data(), q, scratch, scratch.from(1), scratch.from(2)};
  const Range even = lattice_.one_parity();
  const auto move_poles = [&](bool is_after_last_step) {
    if (fields.solutions.data != nullptr)
      for_each_site(lattice_.one_parity(state.count), MovePoles<Real>{work.state, is_after_last_step, work.r, fields});
  };
  reducer_.reduce(even, Start<Real>{work, source});
  // An iteration after the end does nothing, so no result depends on when the host looks.
  for (int iteration = 1; state.running; ++iteration) {
    move_poles(false);
    for (const bool is_first : {true, false}) {
      for_each_site(even, WriteOddPart<Real>{&work.state->running, q, is_first ? work.r : work.t, work.odd});
      reducer_.reduce(even, HalfStep<Real>{work, is_first, steps_.data()});
    }
    if (iteration % kIterationsPerCheck == 0) state_.download({&state, 1});
  }
  move_poles(true);

  MultiShiftOutcome outcome{true, state.iterations, state.initial};
  for (int k = 0; k < state.count; ++k) {
    outcome.has_converged = outcome.has_converged && !state.poles[k].running;
    outcome.forms.push_back(state.poles[k].form);
  }
  last_iterations_ = state.iterations;
  ++statistics_.solves;
  statistics_.iterations += state.iterations;
  statistics_.seconds += seconds_since(start);
  return outcome;
}

template MultiShiftOutcome MultiShiftSolver::solve(const HermitianSchur<float>&, SpinorView<double>,
                                                   std::span<const Pole>, const PoleFields<float>&, int);
template MultiShiftOutcome MultiShiftSolver::solve(const HermitianSchur<double>&, SpinorView<double>,
                                                   std::span<const Pole>, const PoleFields<double>&, int);

SpectralRange MultiShiftSolver::spectrum() const {
  std::vector<ConjugateStep> steps(std::min(last_iterations_, kRecordedSteps));
  steps_.download(steps);
  const auto [lowest, highest] = extreme_ritz_values(steps);
  return {std::sqrt(std::max(0.0, lowest)), std::sqrt(highest)};
}

}  // namespace fugacity::FUGACITY_TARGET
