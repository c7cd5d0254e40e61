// The Taylor coefficients of the pressure, as linear forms on the series of ln Z.
#pragma once

#include <string>
#include <vector>

#include "cuda/api/extents.hpp"
#include "host/products/series.hpp"

namespace fugacity {

/// With p / T⁴ = (N_t / ξ N_s)³ ln Z, μ_q = (μ_u + μ_d) / 2, μ_I = (μ_u - μ_d) / 2, and all μ in units of T:
enum class CoefficientKind {
  quark,    ///< "c4" is ∂_q⁴ (p / T⁴) / 4!.
  isospin,  ///< "c4_isospin" is ∂_I² ∂_q² (p / T⁴) / 4!.
  flavour,  ///< "chi_u3d1" is ∂_u³ ∂_d (p / T⁴).
  density,  ///< At μ_q / T = i θ, "density" is Im n_q / T³, and "density_d2" its second derivative by θ.
};

struct Coefficient {
  std::string name;
  CoefficientKind kind = CoefficientKind::quark;
  int order = 0;
  Series weights;  ///< The coefficient is dot(weights, ln Z), for ln Z in the variables of products.hpp.

  /// The name of n! c_n, which the paper tabulates: "24c_4" or "24c_4^I". Only for the kinds quark and isospin.
  [[nodiscard]] std::string derivative_name() const;
};

/// The coefficients of every even order up to `order`, by kind. Flavours are degenerate, so u has at least as many
/// derivatives as d. `spacing_ratio` is ξ = a_s / a_t.
std::vector<Coefficient> taylor_coefficients(const Extents& extents, int order, double spacing_ratio = 1);

/// The density and its derivatives, from the series of ln Z about an imaginary μ. Derivative k has the order k + 1.
std::vector<Coefficient> density_coefficients(const Extents& extents, int order, double spacing_ratio = 1);

/// taylor_coefficients at μ = 0, and density_coefficients at any other Im μ_q / T.
std::vector<Coefficient> coefficients_at(double imaginary_mu, const Extents& extents, int order,
                                         double spacing_ratio = 1);

}  // namespace fugacity
