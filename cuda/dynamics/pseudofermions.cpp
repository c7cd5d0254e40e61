// Write M_m = M + m A_ee, whose Schur complement is Â + m, and let ψ = M_m⁻¹ (A_ee φ, 0). Then ψ_e = (Â + m)⁻¹ φ, and
// a term is |ξ|² with ξ = ψ_e for the last term and ξ = φ + Δ ψ_e for a ratio, Δ being the step to the next shift.
// With χ = M_m^-† (Δ ξ, 0), and Δ = 1 for the last term,
//
//   δ|ξ|² = 2 Re (Δ ξ)† δψ_e = -2 Re χ† (δM_m ψ - δA_ee φ),   χ = γ_5 ζ,   ζ = M_m⁻¹ (Δ γ_5 ξ, 0).
#include "cuda/dynamics/pseudofermions.hpp"

#include "cuda/kernels/blas.hpp"
#include "cuda/kernels/quark_force.hpp"

namespace fugacity::FUGACITY_TARGET {

/// out = A_ee in or A_ee⁻¹ in, on the even sites.
struct ApplyEvenClover {
  using Value = Lane<double>;
  CloverView<double> clover;
  SpinorView<double> in;
  SpinorView<double> out;
  FUGACITY_INLINE void operator()(int index, int copy) const {
    out.write(copy, index, apply_clover(clover, {kEven, index}, in.read(copy, index)));
  }
};

/// ψ_o = K A_oo⁻¹ H_oe ψ_e, so that M_m ψ = (A_ee (Â + m) ψ_e, 0).
struct CompleteOddSites {
  using Value = Lane<double>;
  EvenOddMatrix<double> matrix;
  SpinorView<double> psi;
  FUGACITY_INLINE void operator()(int index, int /*copy*/) const {
    psi.write(kOdd, index, matrix.hop(psi, kEven, {kOdd, index}));
  }
};

/// field → factor γ_5 field.
struct ScaledGamma5 {
  using Value = Lane<double>;
  double factor;
  SpinorView<double> field;
  FUGACITY_INLINE void operator()(int index, int copy) const {
    field.write(copy, index, factor * gamma5(field.read(copy, index)));
  }
};

Pseudofermions::Pseudofermions(const Links& links, const QuarkAction& action, std::span<const double> hasenbusch_shifts)
    : links_(links),
      lattice_(links.lattice()),
      shifts_{0},
      matrix_(lattice_, action),
      solver_(lattice_, matrix_, 1),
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

/// Leaves ψ in psi_ and ξ in source_, and returns Δ.
double Pseudofermions::solve_for_xi(int term, const SolverSettings& settings) {
  matrix_.follow(links_);
  solve_schur(phi(term), shifts_[term], settings);
  const double delta = is_ratio(term) ? shifts_[term + 1] - shifts_[term] : 1;
  for_each_site(lattice_.one_parity(),
                Combine{source_.view(), is_ratio(term) ? 1.0 : 0.0, phi(term), delta, psi_.view()});
  return delta;
}

double Pseudofermions::draw(int term, const RandomStream& stream, const SolverSettings& settings) {
  matrix_.follow(links_);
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

void Pseudofermions::kick(int term, ForceFields& forces, double step, const SolverSettings& settings) {
  const double delta = solve_for_xi(term, settings);
  for_each_site(lattice_.one_parity(), ScaledGamma5{delta, source_.view()});
  solver_.solve(zeta_.view(), source_.view(), 1, settings, shifts_[term]);

  const EvenOddMatrix<double> matrix = matrix_.in_double();
  for_each_site(lattice_.both_parities(),
                HoppingForce{matrix.hopping, psi_.view(), zeta_.view(), forces.exact_kick(step)});
  forces.kick(step, settings.tolerance, [&]<class Real>(const PathsOf<Real>& paths, const Kick<Real>& kick) {
    const MatrixView<Real> insertions = scratch_in<Real>(matrix_.plane_scratch());
    for_each_site(lattice_.both_parities(),
                  CloverInsertions<Real>{psi_.view(), zeta_.view(), phi(term), matrix.clover_inverse, shifts_[term],
                                         is_ratio(term) ? 0.0 : 1.0, matrix_.clover_coefficient(), insertions});
    for_each_site(links_.range(), CloverForce<Real>{paths, insertions, kick});
  });
}

}  // namespace fugacity::FUGACITY_TARGET
