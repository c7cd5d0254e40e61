// The series of the free energies against reweighting at finite μ, on real fields with exact traces.
#include <gtest/gtest.h>

#include "host/analysis/results.hpp"
#include "host/noise/replicas.hpp"
#include "tests/cuda/reference/plain_lattice.hpp"
#include "tests/support/engines.hpp"

namespace fugacity {
namespace {

Measurement measured_exactly(const GaugeField& field, std::uint64_t id) {
  const TracePlan plan = plan_traces({.order = 2, .dilution = "exact"}, field.extents);
  const auto engine = engine_with(field);
  Measurement m;
  m.quark = {0.09, 1};
  m.order = 2;
  m.noise_id = m.field_checksum = id;
  m.gauge = engine->observables();
  m.lines = engine->line_correlators({.tolerance = 1e-22});
  m.tiers = empty_tiers(plan);
  const auto quarks = engine->quarks(m.quark, 2, 16);
  add_replicas(
      plan, 0, id, [&](auto sources, int order, const auto& solver) { return quarks->traces(sources, order, solver); },
      m.tiers);
  return m;
}

TEST(HeavyQuarks, SeriesAreTheDerivativesOfDirectReweighting) {
  // Each field comes with its charge conjugate, as in an infinite ensemble.
  std::vector<Measurement> ensemble;
  for (const double disorder : {0.14, 0.16}) {
    GaugeField field = plain::random_links({4, 4, 4, 4}, disorder, ensemble.size());
    ensemble.push_back(measured_exactly(field, ensemble.size()));
    for (auto& entry : field.links) entry = std::conj(entry);
    ensemble.push_back(measured_exactly(field, ensemble.size()));
  }
  const HeavyQuarks result = analyze(ensemble, {.bin_size = 4}).front().heavy_quarks.value();
  const auto average = [&](double mu_over_t,
                           const std::function<std::complex<double>(const Measurement&)>& observable) {
    std::complex<double> sum = 0;
    std::complex<double> z = 0;
    for (const Measurement& m : ensemble) {
      const std::vector<double>& d = m.tiers[0].replicas[0];
      const double mu = mu_over_t / 4;
      const std::complex<double> weight = std::exp(std::complex(d[1] * mu * mu / 2, d[0] * mu));
      sum += weight * observable(m);
      z += weight;
    }
    return (sum / z).real();
  };
  for (int channel = 0; channel < kChannels; ++channel) {
    const auto potential = [&](double mu) {
      const double loop = average(mu, [](const Measurement& m) { return m.gauge.polyakov; });
      const double other =
          channel >= 2 ? loop : average(mu, [](const Measurement& m) { return std::conj(m.gauge.polyakov); });
      return -std::log(average(mu, [&](const Measurement& m) { return m.lines.value().best()[channel][1]; }) /
                       (loop * other));
    };
    constexpr double kStep = 3e-3;
    const std::array<Estimate, 3>& v = result.channels[channel][1].v;
    EXPECT_NEAR(v[0].value, potential(0), 1e-12);
    EXPECT_NEAR(v[1].value, (potential(kStep) - potential(-kStep)) / (2 * kStep), 1e-3 * std::abs(v[1].value) + 1e-11);
    EXPECT_NEAR(v[2].value, (potential(kStep) + potential(-kStep) - 2 * potential(0)) / (2 * kStep * kStep),
                1e-3 * std::abs(v[2].value));
    EXPECT_EQ(std::abs(v[1].value) > 1e-8, channel >= 2);
  }
}

}  // namespace
}  // namespace fugacity
