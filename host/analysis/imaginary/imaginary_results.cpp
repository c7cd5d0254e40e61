#include "host/analysis/imaginary/imaginary_results.hpp"

#include <fmt/format.h>
#include <algorithm>

namespace fugacity {

namespace {

void add_states_of_zero(const EnsembleResult& zero, std::vector<ContinuedState>& states) {
  const auto words = [](const std::vector<std::string>& flags) { return fmt::format("{}", fmt::join(flags, "; ")); };
  for (const TaylorPoint& point : zero.taylor.points)
    states.push_back({point.mu,
                      "Taylor",
                      {point.delta_p, point.n_q, point.chi_q},
                      words(point.flags.empty() ? point.chi_flags : point.flags)});
  for (const GaussianPoint& point : zero.gaussian) {
    const Reweighted& own = point.unshifted;
    states.push_back({point.mu, "Gaussian", {own.delta_p, own.n_q, own.chi_q}, words(own.flags)});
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
    std::ranges::stable_sort(result.states, {}, &ContinuedState::mu);
  }
  return all;
}

}  // namespace fugacity
