// For each colour, det M(k) = (u - v cos(k_4 - iμ))² with
//   b = 1 - 2K h Σ_i cos k_i,  u = b² + 4K² (1 + h² Σ_i sin² k_i),  v = 4K b,
// where h = ν / ξ_0 is the weight of the spatial hops.
// The product over the antiperiodic k_4 has a closed form for even N_t:
//   Π (u - v cos(k_4 - iμ)) = λ^N_t (1 + 2q cosh(μ_q / T) + q²),  λ = (u + sqrt(u² - v²)) / 2,  q = (v / 2λ)^N_t.
// λ drops out of the pressure, so nothing large cancels on fine lattices.
#include "host/analysis/baselines/free_gas.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "cuda/api/errors.hpp"
#include "cuda/api/setting_names.hpp"
#include "host/analysis/ensembles/spacings.hpp"

namespace fugacity {
namespace {

/// The momenta ±k along one axis.
struct AxisMomentum {
  double cosine;
  double sine_squared;
  int multiplicity;
};

std::vector<AxisMomentum> axis_momenta(int extent) {
  std::vector<AxisMomentum> momenta;
  for (int j = 0; 2 * j <= extent; ++j) {
    const double k = 2 * std::numbers::pi * j / extent;
    momenta.push_back({std::cos(k), std::pow(std::sin(k), 2), j == 0 || 2 * j == extent ? 1 : 2});
  }
  return momenta;
}

}  // namespace

FreeGas free_gas(const Extents& extents, double kappa, int flavours) {
  return free_gas(extents, {.kappa = kappa, .flavours = flavours}, 1);
}

FreeGas massless_gas(const Couplings& couplings, int flavours) {
  QuarkAction quark = couplings.quark;
  quark.kappa = quark.free_critical_kappa();
  quark.flavours = flavours;
  return free_gas(couplings.extents, quark, free_spacing_ratio(quark));
}

FreeGas free_gas(const Extents& extents, const QuarkAction& quark, double spacing_ratio) {
  const double kappa = quark.kappa;
  const double hop = quark.spatial_hop();
  const int flavours = quark.flavours;
  if (!(kappa > 0 && kappa < 1))
    throw InputError(fmt::format("{} must lie between 0 and 1, not {}", setting_name("kappa"), kappa));
  constexpr int kColoursTimesSpins = 6;
  const double time = extents[kTime];
  const double vacuum_time = spacing_ratio * std::max({extents[0], extents[1], extents[2]});
  const auto along_y = axis_momenta(extents[1]);
  const auto along_z = axis_momenta(extents[2]);

  FreeGas gas;
  GasCoefficients ln_z;
  for (const AxisMomentum& x : axis_momenta(extents[0])) {
    for (const AxisMomentum& y : along_y) {
      for (const AxisMomentum& z : along_z) {
        const double b = std::abs(1 - 2 * kappa * hop * (x.cosine + y.cosine + z.cosine));
        const double v = 4 * kappa * b;
        const double u_minus_v = std::pow(b - 2 * kappa, 2) +
                                 4 * kappa * kappa * hop * hop * (x.sine_squared + y.sine_squared + z.sine_squared);
        const double lambda = (u_minus_v + v + std::sqrt(u_minus_v * (u_minus_v + 2 * v))) / 2;
        const double q = std::pow(v / (2 * lambda), time);
        const double vacuum_q = std::pow(v / (2 * lambda), vacuum_time);
        // The dependence on μ is ln(1 + r (cosh(μ_q / T) - 1)).
        const double r = 2 * q / ((1 + q) * (1 + q));
        const int modes = kColoursTimesSpins * x.multiplicity * y.multiplicity * z.multiplicity;
        gas.ln_det_m += modes * (time * std::log(lambda) + 2 * std::log1p(q));
        ln_z.pressure += 1.0 * flavours * modes * 2 * (std::log1p(q) - time / vacuum_time * std::log1p(vacuum_q));
        ln_z.c2 += 1.0 * flavours * modes * r / 2;
        ln_z.c4 += 1.0 * flavours * modes * (r / 24 - r * r / 8);
      }
    }
  }
  const double volume = 1 / pressure_per_ln_z(extents, spacing_ratio);
  gas.coefficients = ln_z.over({volume, volume, volume});
  gas.d2 = 2 * std::pow(time, 2) * ln_z.c2;
  gas.d4 = 24 * std::pow(time, 4) * ln_z.c4;
  return gas;
}

}  // namespace fugacity
