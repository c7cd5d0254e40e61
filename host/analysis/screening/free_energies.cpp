#include "host/analysis/screening/free_energies.hpp"

#include <cmath>

#include "host/products/products.hpp"
#include "host/statistics/estimate.hpp"

namespace fugacity {
namespace {

Quadratic logarithm_of(const Quadratic& a) {
  if (!(a[0] > 0)) return {kUndefined, kUndefined, kUndefined};
  return {std::log(a[0]), a[1] / a[0], a[2] / a[0] - std::pow(a[1] / a[0], 2) / 2};
}

}  // namespace

std::vector<double> free_energy_sample(const Measurement& measurement, const LineCorrelators& lines, bool with_traces) {
  double im_m1 = kUndefined;
  double m2 = kUndefined;
  if (with_traces) {
    // At μ_u = μ_d = i x the ratio is 1 - x Im M_1 - x² M_2.
    const Series ratio = determinant_ratio(measurement.dynamical_tiers(), Series(2));
    im_m1 = -(ratio(1, 0) + ratio(0, 1));
    m2 = -(ratio(2, 0) + ratio(1, 1) + ratio(0, 2));
  }
  std::vector<double> sample{m2};
  // Charge conjugation makes the imaginary parts of all these products vanish on average.
  const auto add = [&](std::complex<double> o) {
    sample.insert(sample.end(), {o.real(), -o.imag() * im_m1, o.real() * m2});
  };
  add(measurement.gauge.polyakov);
  for (std::size_t distance = 0; distance < lines.r2.size(); ++distance) {
    for (const auto& channel : lines.best()) add(channel[distance]);
  }
  return sample;
}

Quadratic FreeEnergies::expectation(std::size_t observable) const {
  const auto o = means.subspan(1 + 3 * observable, 3);
  return {o[0], o[1] / time_extent, (o[2] - o[0] * means[0]) / time_extent / time_extent};
}

Quadratic FreeEnergies::bare(int channel, std::size_t distance) const {
  const Quadratic ln = logarithm_of(expectation(1 + distance * kChannels + channel));
  return {-ln[0], -ln[1], -ln[2]};
}

// The correlator of Q Q is divided by ⟨L⟩², and Q Q̄ by ⟨L⟩ ⟨L†⟩, whose second factor is the first at -μ.
Quadratic FreeEnergies::normalised(int channel, std::size_t distance) const {
  const Quadratic f = bare(channel, distance);
  const Quadratic ln_loop = logarithm_of(polyakov_loop());
  return {f[0] + 2 * ln_loop[0], is_quark_pair(channel) ? f[1] + 2 * ln_loop[1] : 0, f[2] + 2 * ln_loop[2]};
}

}  // namespace fugacity
