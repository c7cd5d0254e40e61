// The products of scalar traces and of D_1 and D_2 behind the disconnected parts, in a box or in the whole volume.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "host/model/measurement.hpp"

namespace fugacity {

/// C is tr M⁻¹, C_1 is Im ∂C/∂μ, and B_n is D_n, or Im D_n for odd n. A square is a product of independent estimates.
namespace scalar_moment {
enum Index : std::uint8_t { c, c_c, c1, b1, b2, b1_b1, c_b1, c_b2, c_b1_b1, c1_b1 };
}
inline constexpr std::size_t kScalarMoments = scalar_moment::c1_b1 + 1;
/// A measurement without the derivatives, or without the densities of the traces, has only the first two moments.
inline constexpr std::size_t kVarianceMoments = 2;

/// The sums over one box. Each pair holds two estimates with independent noise.
struct ScalarSums {
  std::array<double, 2> c{};
  double c1 = 0;
  std::array<double, 2> b1{};
  double b2 = 0;

  [[nodiscard]] std::array<double, kScalarMoments> moments() const;
};

/// The variance of C, and the parts of ∂²⟨C⟩/∂μ² with two and with three factors.
namespace scalar_term {
enum Index : std::uint8_t { variance, pairs, triples };
}
inline constexpr std::size_t kScalarCumulants = scalar_term::triples + 1;

/// The terms of scalar_term from the means of the moments. `is_even` says that charge conjugation removes the moments
/// that are odd in μ.
std::array<double, kScalarCumulants> scalar_cumulants(std::span<const double> means, bool is_even);

/// Whether a flavour's own trace depends on μ_q. That of a quenched strange quark does not.
inline bool shares_mu(const QuarkAction& quark, Flavour flavour) {
  return flavour == Flavour::light || !quark.is_strange_quenched;
}

/// [shape of BoxShapes, and last the whole volume][moment], averaged over all positions. Empty unless the condensate
/// has the densities of all replicas, and is exact or has two.
std::vector<std::vector<double>> scalar_box_moments(const Measurement& measurement, Flavour flavour);

}  // namespace fugacity
