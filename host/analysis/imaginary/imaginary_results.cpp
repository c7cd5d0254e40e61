#include "host/analysis/imaginary/imaginary_results.hpp"

#include <algorithm>

namespace fugacity {

namespace {

/// The remark for `flags`, which are the names of the codes of the doubts about `value`.
Remark remark_of(const std::vector<std::string>& flags, const Estimate& value) {
  Remark remark;
  for (const std::string& flag : flags) {
    const Code code = code_named(flag).value();
    remark = joined_remarks({remark, code == Code::short_chain ? Remark(Code::short_chain, value.shortfall) : code});
  }
  return remark;
}

void add_states_of_zero(const EnsembleResult& zero, std::vector<ContinuedState>& states) {
  for (const TaylorPoint& point : zero.taylor.points)
    states.push_back({point.mu,
                      "Taylor",
                      {point.delta_p, point.n_q, point.chi_q},
                      remark_of(point.flags.empty() ? point.chi_flags : point.flags, point.chi_q)});
  for (const GaussianPoint& point : zero.gaussian) {
    const Reweighted& own = point.unshifted;
    states.push_back({point.mu, "Gaussian", {own.delta_p, own.n_q, own.chi_q}, remark_of(own.flags, own.chi_q)});
  }
}

}  // namespace

std::vector<ImaginaryResult> imaginary_results(std::span<const EnsembleResult> results) {
  std::vector<ImaginaryResult> all;
  for (const MuFamily& family : mu_families(results)) {
    const std::vector<double>& mus = family.ensembles.front()->mus;
    ImaginaryResult& result =
        all.emplace_back(ImaginaryResult{DensityFits(family), {}, t_prime_expansion(family, results, mus), {}});
    if (result.t_prime) result.states = result.t_prime->states;
    if (!result.fits.fits().empty()) {
      result.pades = pade_fits(result.fits);
      for (const double mu : mus) {
        result.states.push_back(continued_by_fits(result.fits, result.pades, mu));
        for (const PadeFit& pade : result.pades) result.states.push_back(continued_by_pade(pade, mu));
      }
    }
    if (!result.states.empty() && family.at_zero() != nullptr) add_states_of_zero(*family.at_zero(), result.states);
    for (ContinuedState& state : result.states) {
      if (state.remark.empty() && !state.values[1].is_resolved(2))
        state.remark = {Code::weak_signal, "the density is within two errors of 0"};
    }
    for (int n = 2; n <= kMaxOrder; n += 2) result.coefficients[n] = result.fits.coefficient(n);
    std::ranges::stable_sort(result.states, {}, &ContinuedState::mu);
  }
  return all;
}

}  // namespace fugacity
