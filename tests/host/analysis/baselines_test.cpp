#include <gtest/gtest.h>

#include "host/analysis/baselines/free_gas.hpp"
#include "host/analysis/baselines/hadron_gas.hpp"
#include "tests/host/analysis/synthetic.hpp"
#include "tests/support/property.hpp"
#include "tests/support/scratch_directory.hpp"

namespace fugacity::synthetic {
namespace {

/// Appendix A as it stands, as a sum over four-momenta.
double ln_det_by_momenta(const Extents& extents, double kappa, double mu) {
  std::complex<double> sum;
  for (int site = 0; site < extents.volume(); ++site) {
    std::complex<double> scalar = 1;
    std::complex<double> vector;
    for (int direction = 0, rest = site; direction < kDimensions; rest /= extents[direction++]) {
      const double j = rest % extents[direction] + (direction == kTime ? 0.5 : 0);
      const std::complex<double> k(2 * std::numbers::pi * j / extents[direction], direction == kTime ? -mu : 0);
      scalar -= 2 * kappa * std::cos(k);
      vector += 4 * kappa * kappa * std::sin(k) * std::sin(k);
    }
    sum += 6.0 * std::log(scalar * scalar + vector);
  }
  return sum.real();
}

TEST(FreeGas, EqualsTheSumOverMomentaOnAnyLattice) {
  EXPECT_TRUE(holds(
      [] {
        const auto extent = [] { return 2 * *rc::gen::resize(100, rc::gen::inRange(2, 5)); };
        const Extents extents(extent(), extent(), extent(), extent());
        const double kappa = *rc::gen::resize(100, rc::gen::inRange(50, 300)) / 1000.0;
        const FreeGas gas = free_gas(extents, kappa);
        const double at_zero = ln_det_by_momenta(extents, kappa, 0);
        RC_ASSERT(std::abs(gas.ln_det_m - at_zero) < 1e-8);
        const double mu = 0.005;
        const double series = gas.d2 * mu * mu / 2 + gas.d4 * std::pow(mu, 4) / 24;
        RC_ASSERT(std::abs(2 * (ln_det_by_momenta(extents, kappa, mu) - at_zero) - series) < 1e-8);
      },
      20));
}

TEST(FreeGas, ApproachesStefanBoltzmann) {
  const GasCoefficients ratio = free_gas(Extents(256, 256, 256, 48)).coefficients.over(kStefanBoltzmann);
  for (const double value : {ratio.pressure, ratio.c2, ratio.c4}) EXPECT_NEAR(value, 1, 0.012);
}

TEST(HadronGas, EqualsTheMomentumIntegral) {
  const ScratchDirectory scratch;
  write_bytes(scratch / "one.csv", "mass_mev,degeneracy\n900,4\n");
  const HadronGas gas(scratch / "one.csv");
  // Baryons and antibaryons: 2 g ∫ k² exp(-E) dk / 2π², in units of T.
  double integral = 0;
  for (int step = 0; step < 6000; ++step)
    integral += std::pow(0.01 * step, 2) * std::exp(-std::hypot(0.01 * step, 6)) * 0.01;
  EXPECT_NEAR(gas.f(150), 4 * integral / kPiSquared, 1e-12);
  EXPECT_NEAR(2 * gas.coefficient(2, 150), 9 * gas.f(150), 1e-14);
  for (const int n : {2, 4, 6})
    EXPECT_NEAR(gas.coefficient(n + 2, 150) / gas.coefficient(n, 150), hadron_gas_ratio(n), 1e-14);
  EXPECT_EQ(gas.f(1e-3), 0);
}

}  // namespace
}  // namespace fugacity::synthetic
