#include "host/analysis/taylor/coefficients.hpp"

#include <fmt/format.h>

#include <cmath>

#include "host/analysis/ensembles/spacings.hpp"
#include "host/model/measurement.hpp"

namespace fugacity {
namespace {

/// The form Σ_{u + d = n} weight(u, d) p_ud, where p / T⁴ = Σ p_ud (μ_u / T)^u (μ_d / T)^d.
template <class Weight>
Series pressure_form(const Extents& extents, double spacing_ratio, int n, Weight weight) {
  // x = -i μ_u a = -i (μ_u / T) / N_t, and n is even.
  const double unit = (n % 4 == 0 ? 1 : -1) * std::pow(extents[kTime], -n) * pressure_per_ln_z(extents, spacing_ratio);
  Series weights(n);
  for (int d = 0; d <= n; ++d) weights(n - d, d) = unit * weight(n - d, d);
  return weights;
}

}  // namespace

std::string Coefficient::derivative_name() const {
  return fmt::format("{:.0f}c_{}{}", factorial(order), order, kind == CoefficientKind::isospin ? "^I" : "");
}

std::vector<Coefficient> taylor_coefficients(const Extents& extents, int order, double spacing_ratio) {
  std::vector<Coefficient> coefficients;
  for (int n = 2; n <= order; n += 2) {
    const auto add = [&](std::string name, CoefficientKind kind, auto weight) {
      coefficients.push_back({std::move(name), kind, n, pressure_form(extents, spacing_ratio, n, weight)});
    };
    add(fmt::format("c{}", n), CoefficientKind::quark, [](int, int) { return 1.0; });
    // ∂_I² (μ_q + μ_I)^u (μ_q - μ_I)^d = ((u - d)² - n) μ_q^(n - 2) at μ_I = 0.
    add(fmt::format("c{}_isospin", n), CoefficientKind::isospin,
        [n](int u, int d) { return ((u - d) * (u - d) - n) / falling_factorial(n, 2); });
    for (int down = 0; 2 * down <= n; ++down) {
      add(fmt::format("chi_u{}d{}", n - down, down), CoefficientKind::flavour,
          [down](int u, int d) { return d == down ? factorial(u) * factorial(d) : 0; });
    }
  }
  std::ranges::stable_sort(coefficients, {}, &Coefficient::kind);
  return coefficients;
}

// θ = Im μ_q / T moves by N_t x for x = y, and Im n_q / T³ = -∂(p / T⁴) / ∂θ.
std::vector<Coefficient> density_coefficients(const Extents& extents, int order, double spacing_ratio) {
  std::vector<Coefficient> coefficients;
  for (int n = 1; n <= order; ++n) {
    Series weights(n);
    for (int d = 0; d <= n; ++d)
      weights(n - d, d) = -factorial(n) * std::pow(extents[kTime], -n) * pressure_per_ln_z(extents, spacing_ratio);
    coefficients.push_back(
        {n == 1 ? "density" : fmt::format("density_d{}", n - 1), CoefficientKind::density, n, weights});
  }
  return coefficients;
}

std::vector<Coefficient> coefficients_at(double imaginary_mu, const Extents& extents, int order, double spacing_ratio) {
  return imaginary_mu == 0 ? taylor_coefficients(extents, order, spacing_ratio)
                           : density_coefficients(extents, order, spacing_ratio);
}

}  // namespace fugacity
