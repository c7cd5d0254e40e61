// In partial fractions R = factor + Σ_k ρ_k / (Q² + μ_k²). With x_k = (Q² + μ_k²)⁻¹ φ,
//
//   δ(φ† R φ) = -2 Re Σ_k ρ_k (Q x_k)† δQ x_k = -2 Re Σ_k χ_k† δM ψ_k,
//
// where ψ_k and ζ_k = γ_5 χ_k are x_k and ρ_k Q x_k on the even sites, and M ψ_k and M ζ_k vanish on the odd ones.
#include "cuda/dynamics/rational_term.hpp"

#include <cmath>

#include "cuda/api/message.hpp"

namespace fugacity::FUGACITY_TARGET {

namespace {

/// The heat bath's scratch is two slots, whose even halves take the sums over the poles.
constexpr int kHeatBathLayers = 4;

std::vector<double> squares_of(std::vector<double> values) {
  for (double& value : values) value *= value;
  return values;
}

int degree_of(const RationalFunction& function) {
  if (function.degree() == 0) throw InputError("a single flavour needs its rational function first");
  return function.degree();
}

/// The residues ρ_k of the partial fractions of R.
std::vector<double> pole_weights(const RationalFunction& function) {
  std::vector<double> weights = residues(squares_of(function.nu), squares_of(function.mu));
  for (double& weight : weights) weight *= function.factor;
  return weights;
}

}  // namespace

using PoleWeights = Tensor<double, kMostPoles>;

/// φ → factor (φ + real + i imaginary).
struct CompleteHeatBath {
  using Value = Lane<double>;
  double factor;
  SpinorView<double> real, imaginary, phi;

  FUGACITY_INLINE void operator()(int index, int /*layer*/) const {
    FUGACITY_KEEP_LOOP
    for (int k = 0; k < kColourSpin; ++k) {
      const Complex<Value> added = real.component(0, index, k) + times_i<1>(imaginary.component(0, index, k));
      phi.write(0, index, factor * (phi.component(0, index, k) + added), 2 * k);
    }
  }
};

/// out = weight Q ψ_e. Layers are right-hand sides.
template <class Real>
struct WriteProduct {
  using Value = Lane<Real>;
  HermitianSchur<Real> q;
  PoleWeights weights;
  SpinorView<Real> even, odd, out;

  FUGACITY_INLINE void operator()(int index, int layer) const {
    out.write(layer, index, static_cast<Real>(weights[layer]) * q.product(even.read(layer, index), odd, layer, index));
  }
};

/// Completes the slots of ψ on the odd sites.
template <class Real>
void write_odd_parts(Range range, const HermitianSchur<Real>& q, SpinorView<Real> psi) {
  for_each_site(range, WriteOddPart<Real>{nullptr, q, psi.parity(kEven), psi.parity(kOdd)});
}

template <class Real>
void write_products(Range range, const HermitianSchur<Real>& q, SpinorView<Real> psi, const PoleWeights& weights,
                    SpinorView<Real> out) {
  write_odd_parts(range, q, psi);
  for_each_site(range, WriteProduct<Real>{q, weights, psi.parity(kEven), psi.parity(kOdd), out});
}

RationalTerm::RationalTerm(SeaQuarks& sea, int flavour)
    : sea_(sea), lattice_(sea.lattice()), flavour_(flavour), solver_(lattice_), phi_(lattice_.one_parity()) {}

void RationalTerm::set_rational(const RationalFunction& in_action, const RationalFunction& in_force) {
  for (const RationalFunction* const function : {&in_action, &in_force}) {
    if (function->degree() < 2 || function->degree() > kMostPoles || function->nu.size() != function->mu.size())
      throw InputError(message("a rational function needs 2 to ", kMostPoles, " poles, and as many zeros"));
  }
  in_action_ = in_action;
  in_force_ = in_force;
  scratch<double>(in_action.degree() + kHeatBathLayers);
}

template <class Real>
SpinorView<Real> RationalTerm::scratch(int layers) {
  const int in_double = kIsPacked<Real> ? (layers + 1) / 2 : layers;
  if (!scratch_ || in_double > scratch_layers_) {
    scratch_.reset();
    lattice_.require_bytes(in_double * sizeof(Spinor<double>) * 0.5 * lattice_.extents().volume(), "rational HMC");
    scratch_.emplace(lattice_.one_parity(scratch_layers_ = in_double));
  }
  return scratch_in<Real>(scratch_->view());
}

void RationalTerm::require(const MultiShiftOutcome& outcome) const {
  if (outcome.has_converged) return;
  throw ComputationError(message("the multi-shift solver at K = ", own().kappa,
                                 " did not converge: it broke down or reached the iteration limit after ",
                                 outcome.iterations, " iterations"));
}

// φ = factor^(-1/2) Π_k (Q + i μ_k) / (Q + i ν_k) η has φ† R φ = |η|². In partial fractions the product is
// 1 + i Σ_k s_k / (Q + i ν_k) = 1 + Σ_k s_k (ν_k + i Q) / (Q² + ν_k²).
double RationalTerm::draw(int /*term*/, const RandomStream& stream, const SolverSettings& settings) {
  const int count = degree_of(in_action_);
  const SpinorView<double> fields = scratch<double>(count + kHeatBathLayers);
  sea_.follow();
  const Range even = lattice_.one_parity();
  for_each_site(even, GaussianSpinors<double>{lattice_.geometry(), stream, phi_.view()});

  // An error of φ counts in the action with the weight √R. The part that has one sign on all N = 6 V components is its
  // product with a function of Q on η. The rest changes the density of φ by √N times its size.
  const double tolerance = settings.tolerance * std::sqrt(in_action_.factor * usual_lowest());
  const double least_weight = 1 / std::sqrt(6.0 * lattice_.extents().volume());
  const std::vector<double> s = residues(in_action_.mu, in_action_.nu);
  std::vector<Pole> poles;
  for (int k = 0; k < count; ++k) {
    const double nu = in_action_.nu[k];
    poles.push_back(
        {nu * nu, tolerance * std::hypot(usual_lowest(), nu) / std::abs(s[k]), least_weight, {s[k], s[k] * nu}});
  }
  const HermitianSchur<double> q = sea_.matrix().hermitian_schur<double>(flavour_);
  const MultiShiftOutcome outcome =
      solver_.sums(q, phi_.view(), poles, fields.parity(kEven), fields.from(kHeatBathLayers), settings.max_iterations);
  require(outcome);
  spectrum_ = solver_.spectrum();
  write_products(even, q, fields, {1.0}, fields.from(3));
  for_each_site(even, CompleteHeatBath{1 / std::sqrt(in_action_.factor), fields.from(2), fields.from(3), phi_.view()});
  return outcome.source_norm2 - own().log_det_odd_clover;
}

double RationalTerm::action(int /*term*/, const SolverSettings& settings) {
  sea_.follow();
  const std::vector<double> weights = pole_weights(in_action_);
  std::vector<Pole> poles;
  for (int k = 0; k < degree_of(in_action_); ++k) {
    const double mu = in_action_.mu[k];
    poles.push_back({mu * mu, std::hypot(usual_lowest(), mu) * std::sqrt(settings.tolerance / weights[k])});
  }
  const MultiShiftOutcome outcome =
      solver_.forms(sea_.matrix().hermitian_schur<double>(flavour_), phi_.view(), poles, settings.max_iterations);
  require(outcome);
  spectrum_ = solver_.spectrum();
  double value = in_action_.factor * outcome.source_norm2;
  for (int k = 0; k < in_action_.degree(); ++k) value += weights[k] * outcome.forms[k];
  return value - own().log_det_odd_clover;
}

template <class Real>
MultiShiftOutcome RationalTerm::solve_for_force(const SolverSettings& settings, PolePairs<Real>& pairs) {
  const int count = degree_of(in_force_);
  const SpinorView<Real> fields = scratch<Real>(4 * count);
  pairs = {fields, fields.from(2 * count), count};
  // With its tolerance widened by this factor, the solve disturbs H about as much as the two solves of a force of two
  // flavours do.
  constexpr double kSlack = 10;
  std::vector<Pole> poles;
  for (const double mu : in_force_.mu) poles.push_back({mu * mu, kSlack * settings.tolerance});
  const HermitianSchur<Real> q = sea_.matrix().hermitian_schur<Real>(flavour_);
  MultiShiftOutcome outcome = solver_.solve<Real>(q, phi_.view(), poles, pairs.psi.parity(kEven),
                                                  pairs.zeta.parity(kEven), settings.max_iterations);
  PoleWeights weights{};
  std::ranges::copy(pole_weights(in_force_), &weights[0]);
  write_products(lattice_.one_parity(count), q, pairs.psi, weights, pairs.zeta.parity(kEven));
  write_odd_parts(lattice_.one_parity(count), q, pairs.zeta);
  return outcome;
}

template <class Real>
void RationalTerm::apply_force(const PolePairs<Real>& pairs, const Kick<Real>& kick, double tolerance) {
  const HermitianSchur<Real> q = sea_.matrix().hermitian_schur<Real>(flavour_);
  for_each_site(lattice_.both_parities(), HoppingForce<Real>{q.hopping, pairs.psi, pairs.zeta, kick, pairs.count});
  sea_.add_clover_force<Real>(
      pairs, {q.clover, 0, 0.5, static_cast<Real>(kick.step * sea_.matrix().csw() * own().kappa)}, tolerance);
}

bool RationalTerm::kick_roughly(int /*term*/, double step, const SolverSettings& settings) {
  sea_.follow_roughly();
  PolePairs<float> pairs{};
  if (!solve_for_force(settings, pairs).has_converged) return false;
  apply_force(pairs, sea_.driven().rough_kick(step), settings.tolerance);
  return true;
}

void RationalTerm::kick(int /*term*/, double step, const SolverSettings& settings) {
  sea_.follow();
  PolePairs<double> pairs{};
  require(solve_for_force(settings, pairs));
  apply_force(pairs, sea_.driven().exact_kick(step), settings.tolerance);
}

}  // namespace fugacity::FUGACITY_TARGET
