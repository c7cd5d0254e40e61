#include "cuda/solvers/multi_shift.hpp"

#include <algorithm>
#include <cmath>

#include "cuda/targets/stopwatch.hpp"

namespace fugacity::FUGACITY_TARGET {

/// So many CG steps are recorded for the spectrum. Later steps add nothing that matters.
constexpr int kRecordedSteps = 1 << 13;

struct PoleState : Pole {
  double zeta = 1;
  double last_zeta = 1;
  double alpha = 0;
  double form = 0;
  bool running = true;
  bool is_behind = true;  ///< The pole's fields still lack the last step.

  /// The pole's direction p_k becomes ζ r + beta p_k, if the unshifted direction takes this β.
  [[nodiscard]] FUGACITY_INLINE double beta(double unshifted) const {
    const double ratio = zeta / last_zeta;
    return unshifted * ratio * ratio;
  }
};

/// The scalars of the iteration and of all poles. They stay on the device during a solve.
struct MultiShiftState {
  bool running = true;
  bool has_converged = false;
  int count = 0;
  int max_iterations = 0;
  bool shares_allowance = false;
  int iterations = 0;
  double initial = 0;  ///< The first |r|²; `residual` is the present one.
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
    constexpr double kNegligibleShare = 1e-3;
    const double relative = residual / initial;
    double shares = 0;
    FUGACITY_KEEP_LOOP
    for (int k = 0; k < count; ++k) {
      PoleState& pole = poles[k];
      const double weight2 = std::fmin(1.0, std::fmax(pole.least_weight * pole.least_weight, relative));
      const double share = weight2 * pole.zeta * pole.zeta * relative / (pole.tolerance * pole.tolerance);
      pole.running = pole.running && !(share <= (shares_allowance ? kNegligibleShare : 1));
      shares += pole.running ? share : 0;
    }
    has_converged = shares <= 1;
    running = ++iterations < max_iterations && shares > 1;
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

/// The first half of a CG step is t = Q r + β t, which gives α = |r|² / |t|². The second is r -= α Q t.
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

/// The fields of the poles take the last step: x_k += α_k p_k and p_k = ζ_k r + β_k p_k.
template <class Real>
struct Following {
  using Value = Lane<Real>;
  const MultiShiftState* state;
  SpinorView<Real> r;
  bool is_after_last_step;
  SpinorView<Real> directions;

  [[nodiscard]] FUGACITY_INLINE bool has_ended() const { return !state->running && !is_after_last_step; }
};

/// Moves the solution and the direction of each pole. Layers are poles.
template <class Real>
struct MoveSolutions : Following<Real> {
  SpinorView<Real> solutions;

  [[nodiscard]] FUGACITY_INLINE bool skips(int layer) const {
    return !this->state->poles[layer].is_behind || this->has_ended();
  }
  FUGACITY_INLINE void operator()(int index, int layer) const {
    if (this->state->iterations == 0) {
      solutions.write(layer, index, Spinor<Lane<Real>>{});
      this->directions.write(layer, index, this->r.read(0, index));
      return;
    }
    const PoleState& pole = this->state->poles[layer];
    const auto beta = static_cast<Real>(pole.beta(this->state->step.beta));
    const Spinor<Lane<Real>> p = this->directions.read(layer, index);
    solutions.write(layer, index, solutions.read(layer, index) + static_cast<Real>(pole.alpha) * p);
    this->directions.write(layer, index, static_cast<Real>(pole.zeta) * this->r.read(0, index) + beta * p);
  }
};

struct MoveSums : Following<double> {
  SpinorView<double> sums;

  [[nodiscard]] FUGACITY_INLINE bool skips(int /*layer*/) const { return has_ended(); }
  FUGACITY_INLINE void operator()(int index, int /*layer*/) const {
    if (state->iterations == 0) {
      for (int j = 0; j < 2; ++j) sums.write(j, index, Spinor<Value>{});
      FUGACITY_KEEP_LOOP
      for (int k = 0; k < state->count; ++k) directions.write(k, index, r.read(0, index));
      return;
    }
    FUGACITY_KEEP_LOOP
    for (int k = 0; k < state->count; ++k) {
      const PoleState& pole = state->poles[k];
      if (!pole.is_behind) continue;
      const Tensor<double, 2> factors = pole.alpha * pole.in_sums;
      const double zeta = pole.zeta;
      const double beta = pole.beta(state->step.beta);
      FUGACITY_KEEP_LOOP
      for (int i = 0; i < kColourSpin; ++i) {
        const Complex<Value> p = directions.component(k, index, i);
        FUGACITY_UNROLL
        for (int j = 0; j < 2; ++j) sums.write(j, index, sums.component(j, index, i) + factors[j] * p, 2 * i);
        directions.write(k, index, zeta * r.component(0, index, i) + beta * p, 2 * i);
      }
    }
  }
};

MultiShiftState first_state(std::span<const Pole> poles, int max_iterations) {
  MultiShiftState state{.count = static_cast<int>(poles.size()), .max_iterations = max_iterations};
  for (int k = 0; k < state.count; ++k) state.poles[k] = {poles[k]};
  return state;
}

}  // namespace multi_shift

MultiShiftSolver::MultiShiftSolver(const Lattice& lattice)
    : lattice_(lattice),
      work_(lattice.one_parity(3)),
      state_(1),
      steps_(kRecordedSteps),
      reducer_(lattice.one_parity()) {}

template <class Real, class Follow>
MultiShiftOutcome MultiShiftSolver::iterate(const HermitianSchur<Real>& q, SpinorView<double> source,
                                            MultiShiftState state, const Follow& follow) {
  using namespace multi_shift;
  const auto start = std::chrono::steady_clock::now();
  state_.upload({&state, 1});

  const SpinorView<Real> scratch = scratch_in<Real>(work_.view());
  const Work<Real> work{state_.data(), q, scratch, scratch.from(1), scratch.from(2)};
  const Range even = lattice_.one_parity();
  reducer_.reduce(even, Start<Real>{work, source});
  // An iteration after the end does nothing, so no result depends on when the host looks.
  for (int iteration = 1; state.running; ++iteration) {
    follow(work.state, work.r, false);
    for (const bool is_first : {true, false}) {
      for_each_site(even, WriteOddPart<Real>{&work.state->running, q, is_first ? work.r : work.t, work.odd});
      reducer_.reduce(even, HalfStep<Real>{work, is_first, steps_.data()});
    }
    if (iteration % kIterationsPerCheck == 0) state_.download({&state, 1});
  }
  follow(work.state, work.r, true);

  MultiShiftOutcome outcome{state.has_converged, state.iterations, state.initial};
  for (int k = 0; k < state.count; ++k) outcome.forms.push_back(state.poles[k].form);
  last_iterations_ = state.iterations;
  ++statistics_.solves;
  statistics_.iterations += state.iterations;
  statistics_.seconds += seconds_since(start);
  return outcome;
}

template <class Real>
MultiShiftOutcome MultiShiftSolver::solve(const HermitianSchur<Real>& q, SpinorView<double> source,
                                          std::span<const Pole> poles, SpinorView<Real> solutions,
                                          SpinorView<Real> directions, int max_iterations) {
  return iterate(q, source, multi_shift::first_state(poles, max_iterations), [&](auto... step) {
    for_each_site(lattice_.one_parity(static_cast<int>(poles.size())),
                  multi_shift::MoveSolutions<Real>{{step..., directions}, solutions});
  });
}

template MultiShiftOutcome MultiShiftSolver::solve(const HermitianSchur<float>&, SpinorView<double>,
                                                   std::span<const Pole>, SpinorView<float>, SpinorView<float>, int);
template MultiShiftOutcome MultiShiftSolver::solve(const HermitianSchur<double>&, SpinorView<double>,
                                                   std::span<const Pole>, SpinorView<double>, SpinorView<double>, int);

MultiShiftOutcome MultiShiftSolver::sums(const HermitianSchur<double>& q, SpinorView<double> source,
                                         std::span<const Pole> poles, SpinorView<double> two_sums,
                                         SpinorView<double> directions, int max_iterations) {
  return iterate(q, source, multi_shift::first_state(poles, max_iterations), [&](auto... step) {
    for_each_site(lattice_.one_parity(), multi_shift::MoveSums{{step..., directions}, two_sums});
  });
}

MultiShiftOutcome MultiShiftSolver::forms(const HermitianSchur<double>& q, SpinorView<double> source,
                                          std::span<const Pole> poles, int max_iterations) {
  MultiShiftState state = multi_shift::first_state(poles, max_iterations);
  state.shares_allowance = true;
  return iterate(q, source, state, [](auto... /*step*/) {});
}

SpectralRange MultiShiftSolver::spectrum() const {
  std::vector<ConjugateStep> steps(std::min(last_iterations_, kRecordedSteps));
  steps_.download(steps);
  const auto [lowest, highest] = extreme_ritz_values(steps);
  return {std::sqrt(std::max(0.0, lowest)), std::sqrt(highest)};
}

}  // namespace fugacity::FUGACITY_TARGET
