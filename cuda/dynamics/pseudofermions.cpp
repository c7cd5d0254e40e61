// Write M_m = M + m A_ee, whose Schur complement is Â + m, and let ψ = M_m⁻¹ (A_ee φ, 0). Then ψ_e = (Â + m)⁻¹ φ, and
// a term is |ξ|² with ξ = ψ_e for the last term and ξ = φ + Δ ψ_e for a ratio, Δ being the step to the next shift.
// With χ = M_m^-† (Δ ξ, 0), and Δ = 1 for the last term,
//
//   δ|ξ|² = 2 Re (Δ ξ)† δψ_e = -2 Re χ† (δM_m ψ - δA_ee φ),   χ = γ_5 ζ,   ζ = M_m⁻¹ (Δ γ_5 ξ, 0).
#include "cuda/dynamics/pseudofermions.hpp"

#include "cuda/lattice/linear_algebra.hpp"

namespace fugacity::FUGACITY_TARGET {

/// out = A_ee in or A_ee⁻¹ in, on the even sites.
struct ApplyEvenClover {
  using Value = Lane<double>;
  CloverView<double> clover;
  SpinorView<double> in;
  SpinorView<double> out;
  FUGACITY_INLINE void operator()(int index, int layer) const {
    out.write(layer, index, apply_clover(clover, {kEven, index}, in.read(layer, index)));
  }
};

/// ψ_o = K A_oo⁻¹ H_oe ψ_e, so that M_m ψ = (A_ee (Â + m) ψ_e, 0).
struct CompleteOddSites {
  using Value = Lane<double>;
  EvenOddMatrix<double> matrix;
  SpinorView<double> psi;
  FUGACITY_INLINE void operator()(int index, int /*layer*/) const {
    psi.write(kOdd, index, matrix.hop(psi, kEven, {kOdd, index}));
  }
};

/// field → factor γ_5 field.
struct ScaledGamma5 {
  using Value = Lane<double>;
  double factor;
  SpinorView<double> field;
  FUGACITY_INLINE void operator()(int index, int layer) const {
    field.write(layer, index, factor * gamma5(field.read(layer, index)));
  }
};

struct RoundSpinors {
  using Value = Lane<float>;
  SpinorView<double> in;
  SpinorView<float> out;
  FUGACITY_INLINE void operator()(int index, int layer) const { out.write(layer, index, in.read<Value>(layer, index)); }
};

/// The source of ζ in the Schur system: A_ee⁻¹ γ_5 (a φ + b ψ_e).
struct SecondSchurSource {
  using Value = Lane<float>;
  PackedCloverView inverse;
  float a;
  SpinorView<double> phi;
  float b;
  SpinorView<float> psi;
  SpinorView<float> out;
  FUGACITY_INLINE void operator()(int index, int layer) const {
    const Spinor<Value> sum = a * phi.read<Value>(layer, index) + b * psi.read(layer, index);
    out.write(layer, index, apply_clover(inverse, {kEven, index}, gamma5(sum)));
  }
};

Pseudofermions::Pseudofermions(SeaQuarks& sea, std::span<const double> hasenbusch_shifts)
    : sea_(sea),
      lattice_(sea.lattice()),
      shifts_{0},
      matrix_(sea.matrix()),
      solver_(lattice_, matrix_, {.size = 1, .shares_hops = false}),
      phi_(lattice_.one_parity(static_cast<int>(hasenbusch_shifts.size()) + 1)),
      source_(lattice_.both_parities()),
      psi_(lattice_.both_parities()),
      zeta_(lattice_.both_parities()),
      reducer_(lattice_.one_parity()) {
  for (const double shift : hasenbusch_shifts) {
    if (!(shift > shifts_.back())) throw InputError("Hasenbusch shifts must be positive and ascending");
    shifts_.push_back(shift);
  }
}

double Pseudofermions::even_norm2(SpinorView<double> field) {
  return reducer_.sum(lattice_.one_parity(), Norm2<Spinor>{field})[0];
}

// Nothing ever writes the odd half of source_, so it stays zero.
void Pseudofermions::solve_schur(SpinorView<double> even_source, double shift, const SolverSettings& settings) {
  for_each_site(lattice_.one_parity(), ApplyEvenClover{matrix_.clover(), even_source, source_.view()});
  solver_.solve(psi_.view(), source_.view(), 1, settings, shift);
}

/// Leaves ψ in psi_ and ξ in source_.
void Pseudofermions::solve_for_xi(int term, const SolverSettings& settings) {
  sea_.follow();
  solve_schur(phi(term), shifts_[term], settings);
  for_each_site(lattice_.one_parity(),
                Combine{source_.view(), is_ratio(term) ? 1.0 : 0.0, phi(term), shift_step(term), psi_.view()});
}

double Pseudofermions::draw(int term, const RandomStream& stream, const SolverSettings& settings) {
  sea_.follow();
  const Range even = lattice_.one_parity();
  const SpinorView<double> xi = zeta_.view();
  for_each_site(even, GaussianSpinors<double>{lattice_.geometry(), stream, xi});
  if (is_ratio(term)) {
    // φ = (Â + m + Δ)⁻¹ (Â + m) ξ = ξ - Δ (Â + m + Δ)⁻¹ ξ
    solve_schur(xi, shifts_[term + 1], settings);
    for_each_site(even, Combine{phi(term), 1, xi, shifts_[term] - shifts_[term + 1], psi_.view()});
  } else {
    for_each_site(even, CompleteOddSites{matrix_.in_double(), xi});
    solver_.apply(psi_.view(), xi, shifts_[term]);
    for_each_site(even, ApplyEvenClover{matrix_.in_double().clover_inverse, psi_.view(), phi(term)});
  }
  return even_norm2(xi) + clover_action(term);
}

double Pseudofermions::action(int term, const SolverSettings& settings) {
  solve_for_xi(term, settings);
  return even_norm2(source_.view()) + clover_action(term);
}

template <class Real>
void Pseudofermions::add_clover_force(int term, CloverInverse<Real> inverse, SpinorView<Real> psi,
                                      SpinorView<Real> zeta, double step, double tolerance) {
  const Real weight = is_ratio(term) ? 0 : 1;
  sea_.add_clover_force<Real>(OnePair<Real>{psi, zeta, phi(term), static_cast<Real>(shifts_[term])},
                              {inverse, weight, weight, static_cast<Real>(step * matrix_.clover_coefficient())},
                              tolerance);
}

bool Pseudofermions::kick_roughly(int term, double step, const SolverSettings& settings) {
  sea_.follow_roughly();
  const EvenOddMatrix<float> matrix = matrix_.in_single();
  const SpinorView<float> psi = scratch_in<float>(psi_.view());
  const SpinorView<float> zeta = scratch_in<float>(zeta_.view());
  const Range even = lattice_.one_parity();
  const auto delta = static_cast<float>(shift_step(term));

  for_each_site(even, RoundSpinors{phi(term), solver_.rough_source()});
  if (!solver_.solve_schur_roughly(psi, settings, shifts_[term])) return false;
  for_each_site(even, SecondSchurSource{matrix.clover_inverse, is_ratio(term) ? delta : 0, phi(term), delta * delta,
                                        psi, solver_.rough_source()});
  if (!solver_.solve_schur_roughly(zeta, settings, shifts_[term])) return false;

  for_each_site(lattice_.both_parities(),
                HoppingForce<float>{matrix.hopping, psi, zeta, sea_.driven().rough_kick(step)});
  add_clover_force<float>(term, matrix.clover_inverse, psi, zeta, step, settings.tolerance);
  return true;
}

void Pseudofermions::kick(int term, double step, const SolverSettings& settings) {
  solve_for_xi(term, settings);
  for_each_site(lattice_.one_parity(), ScaledGamma5{shift_step(term), source_.view()});
  solver_.solve(zeta_.view(), source_.view(), 1, settings, shifts_[term]);

  const EvenOddMatrix<double> matrix = matrix_.in_double();
  for_each_site(lattice_.both_parities(),
                HoppingForce<double>{matrix.hopping, psi_.view(), zeta_.view(), sea_.driven().exact_kick(step)});
  add_clover_force<double>(term, matrix.clover_inverse, psi_.view(), zeta_.view(), step, settings.tolerance);
}

}  // namespace fugacity::FUGACITY_TARGET
