// With k̂ = 2 sin(k / 2), and k̂_t multiplied by ξ, the quadratic action is Σ_{μ<ν} q_μν |k̂_μ A_ν - k̂_ν A_μ|² / 2, where
// q_μν = 1 - c1 (k̂_μ² + k̂_ν²). Its matrix D has one zero mode, and each colour has ln Z = -Σ_k ln(det' D / k̂²) / 2.
// Wilson's action has det' D = k̂⁶, and the sum over k_t then gives two bosons with sinh(E / 2) = |k̂_s| / 2ξ.
// Other actions add ln(det' D / k̂⁶), which vanishes at k = 0 and so can be summed numerically.
#include "host/analysis/baselines/free_gluons.hpp"

#include <array>
#include <cmath>
#include <numbers>
#include <vector>

namespace fugacity {
namespace {

using Momentum = std::array<double, 4>;

/// det' D / k̂⁶. `shortening` holds each direction's part of 1 - q_μν.
double determinant_over_wilson(const Momentum& k, const Momentum& shortening) {
  std::array<Momentum, 4> d{};
  double square = 0;
  for (int mu = 0; mu < 4; ++mu) {
    square += k[mu] * k[mu];
    for (int nu = 0; nu < 4; ++nu) {
      if (nu == mu) continue;
      const double q = 1 - shortening[mu] - shortening[nu];
      d[mu][mu] += q * k[nu] * k[nu];
      d[mu][nu] = -q * k[mu] * k[nu];
    }
  }
  double minors = 0;  // The principal minors of rank three add up to the product of the three other eigenvalues.
  for (int a = 0; a < 4; ++a) {
    const int b = (a + 1) % 4;
    const int c = (a + 2) % 4;
    minors += d[a][a] * (d[b][b] * d[c][c] - d[b][c] * d[b][c]) - d[a][b] * (d[a][b] * d[c][c] - d[b][c] * d[a][c]) +
              d[a][c] * (d[a][b] * d[b][c] - d[b][b] * d[a][c]);
  }
  return minors / (square * square * square);
}

/// The mean of ln(det' D / k̂⁶) over the periodic k_t of a lattice with this time extent.
double mean_improvement(Momentum k, int time_extent, double c1, std::optional<double> anisotropy) {
  Momentum shortening{c1 * k[0] * k[0], c1 * k[1] * k[1], c1 * k[2] * k[2], 0};
  double sum = 0;
  for (int j = 0; 2 * j <= time_extent; ++j) {
    const double in_time = 2 * std::sin(std::numbers::pi * j / time_extent);
    k[3] = anisotropy.value_or(1) * in_time;
    shortening[3] = anisotropy ? 0 : c1 * in_time * in_time;
    sum += (j == 0 || 2 * j == time_extent ? 1 : 2) * std::log(determinant_over_wilson(k, shortening));
  }
  return sum / time_extent;
}

}  // namespace

double free_gluon_pressure(int time_extent, double c1, std::optional<double> anisotropy) {
  constexpr int kColours = 8;
  constexpr int kNodes = 48;
  constexpr int kVacuumOverHot = 16;  // The vacuum's own thermal part is then below 16⁻⁴ of the hot one.
  const double xi = anisotropy.value_or(1);
  // The midpoint rule in u, with k = u - sin u, crowds the nodes at the logarithm's singularity and stays periodic.
  std::vector<double> momenta;
  std::vector<double> weights;
  for (int i = 0; i < kNodes; ++i) {
    const double u = std::numbers::pi * (i + 0.5) / kNodes;
    momenta.push_back(2 * std::sin((u - std::sin(u)) / 2));
    weights.push_back((1 - std::cos(u)) / kNodes);
  }
  double ln_z = 0;  // Per colour and spatial site.
  for (int x = 0; x < kNodes; ++x) {
    for (int y = 0; y <= x; ++y) {
      for (int z = 0; z <= y; ++z) {
        const Momentum k{momenta[x], momenta[y], momenta[z], 0};
        const double energy = 2 * std::asinh(std::hypot(k[0], k[1], k[2]) / (2 * xi));
        double term = -2 * std::log(-std::expm1(-time_extent * energy));
        if (c1 != 0) {
          term -= time_extent / 2.0 *
                  (mean_improvement(k, time_extent, c1, anisotropy) -
                   mean_improvement(k, kVacuumOverHot * time_extent, c1, anisotropy));
        }
        const int permutations = x == z ? 1 : x == y || y == z ? 3 : 6;
        ln_z += permutations * weights[x] * weights[y] * weights[z] * term;
      }
    }
  }
  return kColours * std::pow(time_extent / xi, 3) * ln_z;
}

}  // namespace fugacity
