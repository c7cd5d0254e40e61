#include "cuda/solvers/solver.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>

#include "cuda/kernels/blas.hpp"
#include "cuda/message.hpp"
#include "cuda/solvers/bicgstab.hpp"
#include "cuda/solvers/cg.hpp"
#include "cuda/solvers/defect_correction.hpp"
#include "cuda/solvers/kernel_timing.hpp"
#include "cuda/solvers/polynomial_training.hpp"

namespace fugacity::FUGACITY_TARGET {
namespace {

/// The most that one cycle on the 16-bit matrix can take off the true residual.
constexpr double kDeepestCycle = 5e-5;
/// Ten times that, so that rounding hardly matters.
constexpr double kTightestLoose = 5e-4;
/// The iterated residual is A_ee⁻¹ times the true one and drifts from it, so a cycle aims a little lower.
constexpr double kMargin = 0.8;
/// Squares of smaller residuals leave the range of single precision.
constexpr double kDeepestTraining = 1e-15;
/// A cycle that leaves more than this share of the residual has failed, unless it has reached the tolerance.
constexpr double kLeastProgress = 0.9;

double fewest_cycles(double reduction) { return std::ceil(std::log(reduction) / std::log(kDeepestCycle)); }

/// Shares a reduction equally among the fewest cycles that can give it.
double next_reduction(double needed) { return kMargin * std::min(0.5, std::pow(needed, 1 / fewest_cycles(needed))); }

/// Two steps have as many hops as one iteration of BiCGStab.
int polynomial_iterations(std::size_t degree) { return static_cast<int>(degree + 1) / 2; }

void check_tolerance(const SolverSettings& settings) {
  if (!(settings.tolerance > 0 && settings.tolerance < 1)) {
    throw InputError(message("the solver tolerance must lie between 0 and 1, but is ", settings.tolerance));
  }
}

}  // namespace

struct Solver::Problem {
  SpinorView<double> solution;
  SpinorView<double> source;
  int count;
  SolverSettings settings;
  double shift;
};

struct Solver::Progress {
  CycleOrders orders;
  SolverMethod method = SolverMethod::bicgstab;
  bool converged = false;
  bool stalled = false;  ///< The last cycle's iteration stopped short of its target.
  double source_norm = 0;
  double residual = 1;  ///< True, and relative to the source.
  int iterations = 0;

  [[nodiscard]] double scaled_defect() const { return residual * source_norm * orders.scale; }

  /// Judges a cycle by the true residual that it left.
  void judge(double new_residual, const SolverSettings& settings) {
    const bool progressed = new_residual < kLeastProgress * residual;
    residual = new_residual;
    converged = residual <= settings.tolerance;
    if (converged) return;
    const auto fail = [&](std::string_view cause) {
      throw ComputationError(message("the solver did not converge: ", cause, " after ", iterations,
                                     " iterations, at relative residual ", residual, " (tolerance ", settings.tolerance,
                                     ")"));
    };
    if (!std::isfinite(residual)) fail("it broke down");
    if (iterations >= settings.max_iterations) fail("it reached the iteration limit");
    if (!progressed && method == SolverMethod::cg) fail("it stopped making progress");
    if (!progressed || stalled) method = SolverMethod::cg;
  }
};

Solver::Solver(const Lattice& lattice, const QuarkMatrix& matrix, int batch_size)
    : lattice_(lattice),
      matrix_(matrix),
      defect_(lattice.both_parities(batch_size)),
      correction_(lattice.both_parities(batch_size)),
      p_(lattice.one_parity(batch_size)),
      v_(lattice.one_parity(batch_size)),
      t_(lattice.one_parity(batch_size)),
      shadow_(lattice.one_parity()),
      states_(batch_size),
      orders_(batch_size),
      reducer_(lattice.both_parities(batch_size)) {
  // The usual shadow vector, the source itself, breaks down on sources with few sites.
  for_each_site(lattice.one_parity(),
                GaussianSpinors<float>{lattice.geometry(), {.purpose = Purpose::solver_shadow}, shadow_.view()});
}

void Solver::apply(SpinorView<double> out, SpinorView<double> in, double shift) {
  for_each_site(lattice_.both_parities(), ApplyMatrix{{matrix_.in_double().hopping, matrix_.clover(), shift}, in, out});
}

void Solver::prepare(const SolverSettings& settings) {
  check_tolerance(settings);
  if (settings.method != SolverMethod::bicgstab || polynomials_.contains(settings.tolerance)) return;
  const auto start = std::chrono::steady_clock::now();
  const KrylovKernel work = krylov_work(0);
  states_.upload(std::vector{KrylovState{.running = true}});
  for_each_site(lattice_.one_parity(),
                GaussianSpinors<float>{lattice_.geometry(), {.purpose = Purpose::solver_shadow, .replica = 1}, work.r});
  polynomial::Training training(work, lattice_.one_parity());
  std::vector<Polynomial>& found = polynomials_[settings.tolerance];
  const double cycles = fewest_cycles(settings.tolerance);
  for (int cycle = 1; cycle <= cycles; ++cycle) {
    // Each cycle's margin is for the rounding that the true defect brings back.
    const double depth = std::pow(kMargin * std::pow(settings.tolerance, 1 / cycles), cycle);
    Polynomial next = depth > kDeepestTraining ? training.descend_to(depth) : Polynomial{};
    if (next.empty()) break;
    found.push_back(std::move(next));
  }
  statistics_.preparation_seconds += seconds_since(start);
}

void Solver::solve(SpinorView<double> solution, SpinorView<double> source, int count, const SolverSettings& settings,
                   double shift) {
  check_tolerance(settings);
  const auto start = std::chrono::steady_clock::now();
  const Problem problem{solution, source, count, settings, shift};
  const auto norms = reducer_.sum_each_copy(lattice_.both_parities(count), Norm2<Spinor>{source});
  std::vector<Progress> batch(count);
  for (int i = 0; i < count; ++i) {
    batch[i].method = settings.method;
    batch[i].source_norm = std::sqrt(norms[copy_of(i, kEven)][0] + norms[copy_of(i, kOdd)][0]);
    if (!std::isfinite(batch[i].source_norm))
      throw ComputationError("the solver was given a source that is not finite");
  }

  measure_defects(problem, batch);
  const auto prepared = polynomials_.find(settings.tolerance);
  const std::size_t polynomials = shift == 0 && prepared != polynomials_.end() ? prepared->second.size() : 0;
  const auto has_converged = [](const Progress& progress) { return progress.converged; };
  for (std::size_t cycle = 0; !std::all_of(batch.begin(), batch.end(), has_converged); ++cycle) {
    correct(problem, cycle < polynomials ? prepared->second[cycle] : Polynomial{}, batch);
    if (cycle == 0 && settings.is_loose && settings.tolerance >= kTightestLoose)
      accept_iterated_defects(problem, batch);
    if (!std::all_of(batch.begin(), batch.end(), has_converged)) measure_defects(problem, batch);
  }

  for (const Progress& progress : batch) {
    statistics_.iterations += progress.iterations;
    statistics_.worst_residual = std::max(statistics_.worst_residual, progress.residual);
  }
  statistics_.solves += count;
  statistics_.seconds += seconds_since(start);
}

std::vector<KernelTiming> Solver::time_kernels(SpinorView<double> out, SpinorView<double> in, int count, int repeats) {
  states_.upload(std::vector(count, KrylovState{.running = true}));
  const ApplyMatrix in_double{{matrix_.in_double().hopping, matrix_.clover(), 0}, in, out};
  return time_solver_kernels(krylov_work(0), in_double, lattice_.one_parity(count), reducer_, repeats);
}

void Solver::send_orders(const std::vector<Progress>& batch) {
  std::vector<CycleOrders> orders(batch.size());
  std::transform(batch.begin(), batch.end(), orders.begin(), [](const Progress& progress) { return progress.orders; });
  orders_.upload(orders);
}

void Solver::measure_defects(const Problem& problem, std::vector<Progress>& batch) {
  for (Progress& progress : batch) {
    // The last defect sets the scale, which keeps any source within the range of single precision.
    progress.orders.active = !progress.converged;
    progress.orders.scale = progress.source_norm > 0 ? 1 / (progress.source_norm * progress.residual) : 1;
  }
  send_orders(batch);
  const FullMatrix matrix{matrix_.in_double().hopping, matrix_.clover(), problem.shift};
  reducer_.keep_sums(lattice_.both_parities(problem.count),
                     Defect{{orders_.data(), problem.solution}, matrix, problem.source, defect_.view()});
  // The first defect is the source, so the host need not wait for its norm.
  const auto norms = reducer_.kept_sums<Defect>(batch.front().orders.first ? 0 : 2 * problem.count);

  for (int i = 0; i < problem.count; ++i) {
    Progress& progress = batch[i];
    if (progress.converged) continue;
    if (!progress.orders.first) {
      const double reduction = std::sqrt(norms[copy_of(i, kEven)][0] + norms[copy_of(i, kOdd)][0]);
      progress.judge(reduction * progress.residual, problem.settings);
    } else if (progress.source_norm == 0) {
      progress.converged = true;
      progress.residual = 0;
    }
    progress.orders.first = false;
    progress.orders.active = !progress.converged;
  }
}

/// The first cycle starts from a defect of length one.
void Solver::accept_iterated_defects(const Problem& problem, std::vector<Progress>& batch) {
  const auto norms = reducer_.sum_each_copy(lattice_.one_parity(problem.count),
                                            IteratedDefect{matrix_.clover(), defect_.view().parity(kEven)});
  for (int i = 0; i < problem.count; ++i) {
    const double residual = std::sqrt(norms[i][0]);
    if (batch[i].orders.active && residual <= problem.settings.tolerance) batch[i].judge(residual, problem.settings);
  }
}

void Solver::correct(const Problem& problem, const Polynomial& polynomial, std::vector<Progress>& batch) {
  const Range range = lattice_.one_parity(problem.count);
  const auto even_defect = defect_.view().parity(kEven);
  const auto odd_defect = defect_.view().parity(kOdd);
  const auto even = correction_.view().parity(kEven);
  const auto odd = correction_.view().parity(kOdd);
  const EvenOddMatrix<float> matrix = matrix_.in_single();

  send_orders(batch);
  for_each_site(range, SolveLocally{orders_.data(), matrix, kOdd, false, odd_defect, even, odd});
  for_each_site(range, SolveLocally{orders_.data(), matrix, kEven, true, even_defect, odd, even_defect});
  if (polynomial.empty() || polynomial_iterations(polynomial.size()) > problem.settings.max_iterations) {
    iterate(SolverMethod::bicgstab, problem, batch);
  } else {
    apply_polynomial(problem, polynomial, batch);
  }
  iterate(SolverMethod::cg, problem, batch);
  send_orders(batch);
  for_each_site(range, SolveLocally{orders_.data(), matrix, kOdd, true, odd_defect, even, odd});
  for_each_site(lattice_.both_parities(problem.count),
                AddCorrection{{orders_.data(), problem.solution}, correction_.view()});
}

KrylovKernel Solver::krylov_work(double shift) const {
  return {.matrix = matrix_.in_single(),
          .diagonal = static_cast<float>(1 + shift),
          .states = states_.data(),
          .x = correction_.view().parity(kEven),
          .r = defect_.view().parity(kEven),
          .p = p_.view(),
          .v = v_.view(),
          .t = t_.view(),
          .odd = correction_.view().parity(kOdd),
          .shadow = shadow_.view()};
}

void Solver::apply_polynomial(const Problem& problem, const Polynomial& polynomial, std::vector<Progress>& batch) {
  std::vector<KrylovState> states(batch.size());
  for (int i = 0; i < problem.count; ++i) {
    states[i].running = !batch[i].converged && batch[i].method == SolverMethod::bicgstab;
    if (states[i].running) batch[i].iterations += polynomial_iterations(polynomial.size());
  }
  states_.upload(states);
  polynomial::apply(krylov_work(0), lattice_.one_parity(problem.count), polynomial);
}

void Solver::run_iterations(SolverMethod method, const KrylovKernel& work, std::vector<KrylovState>& states) {
  const auto any_running = [&] {
    return std::any_of(states.begin(), states.end(), [](const KrylovState& state) { return state.running; });
  };
  if (!any_running()) return;
  const Range range = lattice_.one_parity(static_cast<int>(states.size()));
  states_.upload(states);
  reduce_and_finish(reducer_, range, StartIteration{work});
  for (int iteration = 1; any_running(); ++iteration) {
    if (method == SolverMethod::bicgstab) {
      bicgstab::iterate(work, range, reducer_, iteration);
    } else {
      cg::iterate(work, range, reducer_);
    }
    if (iteration % kIterationsPerCheck == 0) states_.download(states);
  }
}

bool Solver::solve_schur_roughly(SpinorView<float> solution, const SolverSettings& settings, double shift) {
  check_tolerance(settings);
  const auto start = std::chrono::steady_clock::now();
  KrylovKernel work = krylov_work(shift);
  work.x = solution.parity(kEven);
  work.odd = solution.parity(kOdd);
  std::vector states{KrylovState{.running = true,
                                 .has_relative_target = true,
                                 .max_iterations = settings.max_iterations,
                                 .target = settings.tolerance * settings.tolerance}};
  run_iterations(settings.method, work, states);
  const KrylovState& end = states.front();
  const bool converged = end.residual <= end.target;
  if (converged)
    statistics_.worst_residual = std::max(statistics_.worst_residual, std::sqrt(end.residual / end.initial));
  ++statistics_.solves;
  statistics_.iterations += end.iterations;
  statistics_.seconds += seconds_since(start);
  return converged;
}

void Solver::iterate(SolverMethod method, const Problem& problem, std::vector<Progress>& batch) {
  const auto takes_part = [&](int i) { return !batch[i].converged && batch[i].method == method; };
  std::vector<KrylovState> states(batch.size());
  for (int i = 0; i < problem.count; ++i) {
    if (!takes_part(i)) continue;
    const Progress& progress = batch[i];
    states[i].running = true;
    states[i].target =
        std::pow(progress.scaled_defect() * next_reduction(problem.settings.tolerance / progress.residual), 2);
    states[i].max_iterations = problem.settings.max_iterations - progress.iterations;
  }
  run_iterations(method, krylov_work(problem.shift), states);
  for (int i = 0; i < problem.count; ++i) {
    if (!takes_part(i)) continue;
    batch[i].iterations += states[i].iterations;
    batch[i].stalled = !(states[i].residual <= states[i].target);
    batch[i].orders.active = states[i].residual <= states[i].initial;  // Drop a correction that does harm.
  }
}

}  // namespace fugacity::FUGACITY_TARGET
