// Fluctuations of B, Q and S, and the lines in μ_B.
#include <gmock/gmock.h>
#include <fstream>
#include <numbers>

#include "host/analysis/baselines/charged_gases.hpp"
#include "host/analysis/baselines/hadron_gas.hpp"
#include "host/analysis/charges/fluctuations.hpp"
#include "tests/host/analysis/synthetic.hpp"
#include "tests/support/cauchy.hpp"
#include "tests/support/scratch_directory.hpp"

namespace fugacity::synthetic {

namespace {

using Potentials = std::array<std::complex<double>, 3>;

Potentials of_quarks(const Potentials& charges) {
  const auto& [b, q, s] = charges;
  return {(b + 2.0 * q) / 3.0, (b - q) / 3.0, (b - q) / 3.0 - s};
}

void add_strange(Measurement& measurement, Tier tier) {
  tier.flavours = 1;
  tier.flavour = Flavour::strange;
  measurement.quark.kappa_strange = 0.13;
  measurement.strange_tiers = {std::move(tier)};
}

/// p / T⁴ of exact traces, as a function of the quarks' μ / T. At θ = 0 each field comes with its charge conjugate.
std::complex<double> direct_pressure(std::span<const Measurement> ensemble, const Potentials& mu) {
  std::complex<double> z = 0;
  const std::vector<double> signs =
      ensemble.front().quark.imaginary_mu == 0 ? std::vector{1.0, -1.0} : std::vector{1.0};
  for (const Measurement& m : ensemble) {
    for (const double sign : signs) {
      std::complex<double> exponent = 0;
      for (int n = 1; n <= m.order; ++n) {
        const auto power = [&](int flavour) { return std::pow(sign * mu.at(flavour) / 4.0, n) / std::tgamma(n + 1); };
        exponent += derivative(m.tiers[0].replicas[0], n) * (power(0) + power(1)) / 2.0;
        if (!m.strange_tiers.empty()) exponent += derivative(m.strange_tiers[0].replicas[0], n) * power(2);
      }
      z += std::exp(exponent) / static_cast<double>(ensemble.size() * signs.size());
    }
  }
  return std::log(z) * 64.0 / (4.0 * 6 * 8);
}

// Along a ray, the n-th derivative is the multinomial sum of the χ. Enough rays fix each of them.
TEST(Fluctuations, AreTheDerivativesOfLnZ) {
  Random random(1);
  std::uniform_real_distribution<double> uniform(-1, 1);
  for (const auto& [theta, has_strange, is_quenched] :
       {std::tuple{0.0, true, false}, {0.5, true, false}, {0.0, true, true}, {0.0, false, false}}) {
    std::vector<Measurement> ensemble = exact_ensemble(gauge_traces(random, 6, 8, 0.5));
    for (Measurement& m : ensemble) {
      m.quark.imaginary_mu = theta;
      m.quark.is_strange_quenched = is_quenched;
      if (has_strange) add_strange(m, exact_tier(gauge_traces(random, 1, 8, 0.5).front()));
    }
    const EnsembleResult result = analyze(ensemble, {.bias_correction = false}).at(0);
    const auto& found = result.fluctuations;
    for (int turn = 0; turn < 100; ++turn) {
      const Potentials ray{uniform(random), uniform(random), has_strange ? uniform(random) : 0};
      const bool is_by_charge = turn % 2 == 0;
      std::array<double, 9> sums{};
      for (const auto& [powers, chi] : is_by_charge ? found.by_charge : found.by_flavour) {
        double term = chi.value * factorial(degree_of(powers)) / factorial(powers);
        for (int i = 0; i < 3; ++i) term *= std::pow(ray.at(i).real(), powers.at(i));
        sums.at(degree_of(powers)) += term;
      }
      const AnalyticFunction pressure = [&](std::complex<double> t) {
        const Potentials at{t * ray[0], t * ray[1], t * ray[2]};
        return direct_pressure(ensemble, is_by_charge ? of_quarks(at) : at);
      };
      for (int n = 1; n <= 8; ++n) {
        const std::complex<double> expected = cauchy_derivative(pressure, 0, n, 1);
        ASSERT_NEAR(sums.at(n), n % 2 == 0 ? expected.real() : expected.imag(), 1e-9) << n << " in turn " << turn;
      }
    }
    // μ_q is that of all dynamical quarks.
    const double tied = has_strange && !is_quenched ? 1 : 0;
    const auto expected = [&](int n) {
      return cauchy_derivative([&](auto t) { return direct_pressure(ensemble, {t, t, tied * t}); }, 0, n, 1);
    };
    EXPECT_NEAR(coefficient(result, theta == 0 ? "c4" : "density").estimate.value,
                theta == 0 ? expected(4).real() / 24 : expected(1).imag(), 1e-10);
  }
}

/// Pions, kaons, nucleons, Λ and Ξ, so heavy that Boltzmann's formula holds.
struct ToyGas {
  static constexpr std::array<std::array<double, 4>, 7> kStates{{{3000, 0, 1, 0},
                                                                 {3050, 0, 1, 1},
                                                                 {3050, 0, 0, 1},
                                                                 {3100, 1, 1, 0},
                                                                 {3100, 1, 0, 0},
                                                                 {3150, 1, 0, -1},
                                                                 {3200, 1, -1, -2}}};
  static constexpr double kTemperature = 100;

  static Susceptibilities susceptibilities() {
    const ScratchDirectory here;
    {
      std::ofstream table(here / "hadrons.csv");
      table << "mass_mev,baryon_number,charge,strangeness,degeneracy\n";
      for (const auto& [mass, b, q, s] : kStates) table << mass << ',' << b << ',' << q << ',' << s << ",1e11\n";
    }
    return ResonanceGas(here / "hadrons.csv").susceptibilities(kTemperature);
  }

  static double derivative(const Powers& by, const std::array<double, 3>& mu) {
    double sum = 0;
    for (const auto& [mass, b, q, s] : kStates) {
      const double x = mass / kTemperature;
      const double exponent = b * mu[0] + q * mu[1] + s * mu[2];
      sum += 1e11 * x * x * std::cyl_bessel_k(2, x) / (std::numbers::pi * std::numbers::pi) * std::pow(b, by[0]) *
             std::pow(q, by[1]) * std::pow(s, by[2]) *
             (degree_of(by) % 2 == 1 ? std::sinh(exponent) : std::cosh(exponent));
    }
    return sum;
  }
};

// What a series misses of the exact gas falls with the first power that it leaves out.
TEST(BaryonLines, MeetTheirConstraintsOrderByOrder) {
  const Susceptibilities all = ToyGas::susceptibilities();
  for (const int order : {4, 6, 8}) {
    Susceptibilities chi(order);
    chi += all;
    const std::vector<AlongLine> line = along_line(chi, 0.4);
    const auto series = [&](std::string_view name) { return *std::ranges::find(line, name, &AlongLine::name); };
    for (int n = 1; n < order; n += 2) {
      EXPECT_NEAR(series("n_S").coefficients(n, 0), 0, 1e-14);
      EXPECT_NEAR(series("n_Q").coefficients(n, 0), 0.4 * series("n_B").coefficients(n, 0), 1e-14);
    }
    const auto misses = [&](double mu) {
      const auto exact = [&](const Powers& by) {
        return ToyGas::derivative(by, {mu, series("mu_Q").at(mu), series("mu_S").at(mu)});
      };
      const auto baryon = [&](int n) { return exact({n, 0, 0}); };
      return std::array{exact({0, 0, 1}),
                        exact({0, 1, 0}) - 0.4 * baryon(1),
                        series("delta_p").at(mu) - baryon(0) + ToyGas::derivative({}, {}),
                        series("n_B").at(mu) - baryon(1),
                        series("mean_over_variance").at(mu) - baryon(1) / baryon(2),
                        series("skewness").at(mu) - baryon(3) / baryon(2)};
    };
    const std::array powers{order + 1, order + 1, order + 2, order + 1, order + 1, order - 1};
    for (std::size_t i = 0; i < powers.size(); ++i)
      EXPECT_NEAR(std::log2(misses(0.4).at(i) / misses(0.2).at(i)), powers.at(i), 0.3) << i << " at order " << order;
    EXPECT_NEAR(series("kurtosis").at(1), 1, 1e-9);
    EXPECT_NEAR(series("skewness_over_mean").at(1), 1, 1e-9);
  }
}

TEST(BaryonLines, OfFreeQuarksHaveTheKnownRatios) {
  const Susceptibilities chi = quark_gas_susceptibilities(true);
  const double kurtosis = 2 / (3 * std::numbers::pi * std::numbers::pi);
  EXPECT_NEAR(chi(2, 0, 0), 1.0 / 3, 1e-14);
  EXPECT_NEAR(kChargeRatios.front().of(chi), kurtosis, 1e-14);
  EXPECT_NEAR(kChargeRatios.back().of(chi), 1, 1e-14);
  for (const AlongLine& series : along_line(chi, std::nullopt)) {
    if (series.name != std::string_view("kurtosis")) continue;
    EXPECT_NEAR(series.at(0.3), kurtosis / (1 + kurtosis * 0.09 / 2), 1e-8);
  }
  // With as many u as d there is no μ_Q, and μ_s vanishes.
  for (const AlongLine& series : along_line(chi, 0.5)) {
    if (!std::string_view(series.name).starts_with("mu_")) continue;
    EXPECT_NEAR(series.at(1), series.name == std::string_view("mu_S") ? 1.0 / 3 : 0, 1e-14);
  }
}

// The pressure is cosh μ_B + c μ_B², which is a gas of baryons for c = 0. At order 6, the last term of R_32 vanishes
// for c = 1, and that of R_12 for c = 2.
TEST(BaryonLines, AreFlaggedBeforeTheyAreFarOff) {
  for (const double c : {0.0, 0.5, 1.0, 2.0}) {
    const auto exact = [&](std::string_view name, double mu) {
      const std::array chi{std::cosh(mu) - 1 + c * mu * mu, std::sinh(mu) + 2 * c * mu, std::cosh(mu) + 2 * c,
                           std::sinh(mu), std::cosh(mu)};
      return std::map<std::string_view, double>{{"delta_p", chi[0]},
                                                {"n_B", chi[1]},
                                                {"chi2_B", chi[2]},
                                                {"mean_over_variance", chi[1] / chi[2]},
                                                {"skewness", chi[3] / chi[2]},
                                                {"skewness_over_mean", chi[3] / chi[1]},
                                                {"kurtosis", chi[4] / chi[2]}}[name];
    };
    for (const int order : {4, 6, 8}) {
      Susceptibilities chi(order);
      for (int n = 2; n <= order; n += 2) chi(n, 0, 0) = n == 2 ? 1 + 2 * c : 1;
      for (const AlongLine& series : along_line(chi, std::nullopt)) {
        if (exact(series.name, 1) == 0) continue;
        double worst = 0;
        for (int step = 1; step <= 72; ++step) {
          const double mu = 0.05 * step;
          if (!series.is_truncated(mu)) worst = std::max(worst, std::abs(series.at(mu) / exact(series.name, mu) - 1));
        }
        EXPECT_LT(worst, c < 1 ? 0.05 : 0.12) << series.name << " at order " << order << " with c = " << c;
      }
    }
  }
}

TEST(BaryonLines, HaveNoFlagWhileTheOmittedTermsAreSmallOrWithinTheError) {
  Susceptibilities baryons(4);
  baryons(2, 0, 0) = baryons(4, 0, 0) = 1;
  const std::vector<AlongLine> line = along_line(baryons, std::nullopt);
  // R_12 is tanh μ_B. Its two terms are 2 % low at μ_B = 0.6, and 25 % or 0.21 low at 1.2.
  const AlongLine& r12 = *std::ranges::find(line, std::string_view("mean_over_variance"), &AlongLine::name);
  EXPECT_FALSE(r12.is_truncated(0.6));
  EXPECT_TRUE(r12.is_truncated(1.2, 0.1));
  EXPECT_FALSE(r12.is_truncated(1.2, 0.4));
  EXPECT_TRUE(r12.is_truncated(1.8, 10));
}

TEST(ResonanceGas, HasTheBaryonsOfTheOtherListAndBoseStatistics) {
  const ResonanceGas gas(ResonanceGas::physical_hadrons());
  EXPECT_NEAR(gas.susceptibilities(150, false)(2, 0, 0) / HadronGas(HadronGas::physical_masses()).f(150), 1, 0.01);
  // At this temperature charged pions alone count: χ_2 = (2 / T³) ∫ d³p / (2π)³ n (1 + n).
  constexpr double kTemperature = 20;
  double expected = 0;
  for (int step = 0; step < 4000; ++step) {
    const double p = (step + 0.5) * 0.01;
    const double n = 1 / std::expm1(std::hypot(p, 139.6 / kTemperature));
    expected += 0.01 * p * p * n * (1 + n) / (std::numbers::pi * std::numbers::pi);
  }
  EXPECT_NEAR(gas.susceptibilities(kTemperature)(0, 2, 0) / expected, 1, 1e-6);
}

TEST(CoverageOfCharges, ErrorsOfRatiosAndLinesAreHonest) {
  Random random(3);
  constexpr int kEnsembles = 150;
  std::vector<std::vector<Estimate>> all;
  for (int turn = 0; turn < kEnsembles; ++turn) {
    const std::vector<Traces> traces = gauge_traces(random, 100, 4, 0.5, 0.5);
    std::vector<Measurement> ensemble = noisy_ensemble(random, traces, {4, 0.5, 2, 0.3});
    for (std::size_t i = 0; i < ensemble.size(); ++i) {
      Traces strange = traces[i];
      for (double& value : strange) value *= 0.2;
      add_strange(ensemble[i], noisy_tier(random, strange, 4, 0.3));
      ensemble[i].strange_tiers.push_back(ensemble[i].strange_tiers[0]);
      ensemble[i].strange_tiers[1].replicas = noisy_tier(random, strange, 2, 0.2, 2).replicas;
      ensemble[i].strange_tiers[1].lowest_order = 2;
    }
    const EnsembleResult result = analyze(ensemble, {.mus = {0.5}}).at(0);
    const auto& found = result.fluctuations;
    std::vector<Estimate>& own = all.emplace_back();
    for (const auto& [powers, chi] : found.by_charge) own.push_back(chi);
    for (const FlaggedEstimate& ratio : found.ratios) own.push_back(ratio.estimate);
    for (const FlaggedEstimate& value : found.lines.back().points[0].second) own.push_back(value.estimate);
  }
  std::vector<double> widths;
  for (std::size_t i = 0; i < all.front().size(); ++i) {
    double centre = 0;
    for (const auto& own : all) centre += own[i].value / kEnsembles;
    std::vector<double> pulls;
    pulls.reserve(all.size());
    for (const auto& own : all) pulls.push_back((own[i].value - centre) / own[i].error.value_or(0));
    widths.push_back(root_mean_square(pulls));
  }
  std::cout << "root mean square of the pulls: " << std::ranges::min(widths) << " to " << std::ranges::max(widths)
            << '\n';
  EXPECT_THAT(widths, testing::Each(testing::AllOf(testing::Gt(0.7), testing::Lt(1.25))));
}

}  // namespace

}  // namespace fugacity::synthetic
