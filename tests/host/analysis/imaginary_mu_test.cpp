// Made-up ensembles at imaginary μ with a known ln Z, from their traces to the continued results.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "host/analysis/imaginary/curvature.hpp"
#include "host/analysis/imaginary/imaginary_results.hpp"
#include "host/analysis/imaginary/shared_target.hpp"
#include "host/model/centre_sector.hpp"
#include "host/output/presentation.hpp"
#include "host/output/presenters.hpp"
#include "tests/host/analysis/synthetic.hpp"
#include "tests/support/cauchy.hpp"
#include "tests/support/scratch_directory.hpp"

namespace fugacity {
namespace {

using ComplexMu = std::complex<double>;

/// Ensembles whose p / T⁴ is any given function of μ_q / T.
struct KnownGas {
  synthetic::Random random{1};
  double width = 1;
  int configurations = 200;
  std::vector<Measurement> measurements{};

  // With independent Gaussian traces, the derivatives of ln Z are ⟨D_1⟩, ⟨D_2⟩ - var Im D_1, ⟨D_3⟩ and
  // ⟨D_4⟩ + 3 var D_2.
  std::span<Measurement> add(const AnalyticFunction& pressure, double theta, double beta = 2.4) {
    const std::array widths{width, 2 * width, 10 * width, 60 * width};
    std::vector<synthetic::Traces> traces(configurations);
    for (int n = 1; n <= 4; ++n) {
      const ComplexMu whole = 4 * 6 * 8 * std::pow(4, n - 3) * cauchy_derivative(pressure, {0, theta}, n, 0.1);
      const std::array means{whole.imag(), whole.real() + widths[0] * widths[0], whole.imag(),
                             whole.real() - 3 * widths[1] * widths[1]};
      const std::vector<double> history = synthetic::markov_history(random, configurations, 0.2);
      for (int i = 0; i < configurations; ++i) traces[i].push_back(means.at(n - 1) + widths.at(n - 1) * history[i]);
    }
    const std::uint64_t chain = measurements.size() + 1;
    for (int i = 0; i < configurations; ++i) {
      Measurement& m = measurements.emplace_back(synthetic::measurement(i, {synthetic::exact_tier(traces[i])}, chain));
      m.beta = beta;
      m.quark.kappa = 0.16 - 0.01 * beta;
      m.quark.imaginary_mu = theta;
    }
    return std::span(measurements).last(configurations);
  }

  std::vector<EnsembleResult> results(const AnalysisOptions& options = {}) {
    return analyze(std::exchange(measurements, {}), options);
  }

  std::vector<EnsembleResult> scan(const AnalyticFunction& pressure, const AnalysisOptions& options = {}) {
    for (const double theta : {0.0, 0.3, 0.55, 0.8}) add(pressure, theta);
    return results(options);
  }
};

ComplexMu plasma(ComplexMu mu) { return mu * mu * (2.7 + mu * mu * (0.4 - 0.02 * mu * mu)); }
ComplexMu hadron_gas(ComplexMu mu) { return 0.08 * std::cosh(3.0 * mu) - 0.0005 * std::cosh(6.0 * mu); }

double pull_of(const Estimate& estimate, double truth) { return (estimate.value - truth) / estimate.error.value_or(0); }

/// Spreads over forms are on the safe side, so pulls may be smaller than 1.
void expect_honest(const std::map<std::string, std::vector<double>>& all_pulls) {
  for (const auto& [name, pulls] : all_pulls) {
    std::printf("%s: %zu pulls, mean %.2f, rms %.2f\n", name.c_str(), pulls.size(), synthetic::mean(pulls),
                synthetic::root_mean_square(pulls));
    EXPECT_THAT(synthetic::root_mean_square(pulls), testing::AllOf(testing::Gt(0.4), testing::Lt(1.3))) << name;
    EXPECT_NEAR(synthetic::mean(pulls), 0, 0.6) << name;
  }
}

TEST(ImaginaryMu, FitsGiveBackTheCoefficientsAndTheStateWithHonestErrors) {
  for (const auto& [pressure, is_confined, configurations] :
       {std::tuple{&plasma, false, 200}, {&plasma, false, 30}, {&hadron_gas, true, 200}}) {
    KnownGas gas{.configurations = configurations};
    std::map<std::string, std::vector<double>> pulls;
    for (int trial = 0; trial < 60; ++trial) {
      const std::vector<EnsembleResult> results = gas.scan(pressure);
      const DensityFits fits(mu_families(results).at(0));
      EXPECT_EQ(fits.fits().back().form == PressureForm::sines, is_confined);
      for (int n = 2; n <= 8; n += 2) {
        const Averaged found = fits.coefficient(n);
        const double truth = cauchy_derivative(pressure, 0, n, 0.5).real() / std::tgamma(n + 1);
        pulls[fmt::format("c{}", n)].push_back((found.estimate.value - truth) / found.total_error());
      }
      const ContinuedState state = continued_by_fits(fits, {}, 0.5);
      pulls["delta p"].push_back(pull_of(state.values[0], (pressure(0.5) - pressure(0)).real()));
      pulls["chi"].push_back(pull_of(state.values[2], cauchy_derivative(pressure, 0.5, 2, 0.1).real()));
    }
    expect_honest(pulls);
  }
}

TEST(ImaginaryMu, PadeFitsFindAPoleOnlyWhereThereIsOne) {
  const ComplexMu pole(0.6, 1.0);
  const auto pressure = [&](ComplexMu mu) {
    return mu * mu * (2.0 + mu * mu) / ((1.0 - std::pow(mu / pole, 2)) * (1.0 - std::pow(mu / std::conj(pole), 2)));
  };
  KnownGas gas;
  std::map<std::string, std::vector<double>> pulls;
  int false_poles = 0;
  for (int trial = 0; trial < 40; ++trial) {
    const std::vector<EnsembleResult> results = gas.scan(pressure);
    const std::vector<PadeFit> pades = pade_fits(DensityFits(mu_families(results).at(0)));
    ASSERT_EQ(pades.size(), 2);
    EXPECT_NE(pades[0].remark, "");
    EXPECT_THAT(continued_by_pade(pades[1], 1.3).remark, testing::HasSubstr("beyond the nearest pole"));
    if (!pades[1].remark.empty()) continue;
    pulls["real"].push_back(pull_of(pades[1].pole_real, pole.real()));
    pulls["imaginary"].push_back(pull_of(pades[1].pole_imaginary, pole.imag()));
    pulls["chi"].push_back(
        pull_of(continued_by_pade(pades[1], 0.7).values[2], cauchy_derivative(pressure, 0.7, 2, 0.1).real()));

    const std::vector<EnsembleResult> smooth = gas.scan([](ComplexMu mu) { return mu * mu * (2.7 + 0.4 * mu * mu); });
    for (const PadeFit& pade : pade_fits(DensityFits(mu_families(smooth).at(0))))
      false_poles += pade.remark.empty() ? 1 : 0;
  }
  EXPECT_GE(pulls["real"].size(), 36);
  EXPECT_LE(false_poles, 1);
  expect_honest(pulls);
}

// Everything depends on T' = T (1 + κ μ²) alone: n_q / μ is 2 + 2 tanh((T' - 1) / w), and the loop fluctuates most at
// T' = 1.
TEST(ImaginaryMu, TheCurvatureComesBackFromThePeaksAndFromTPrime) {
  constexpr double kKappa = 0.2;
  constexpr double kWidth = 0.15;
  const auto temperature = [](int step) { return std::exp(0.05 * step); };
  const auto beta = [](int step) { return 2 + 0.03125 * step; };
  const auto pressure_at = [&](double t) -> AnalyticFunction {
    return [=](ComplexMu mu) {
      const ComplexMu x = (t * (1.0 + kKappa * mu * mu) - 1.0) / kWidth;
      return kWidth * (x + std::log(std::cosh(x))) / (kKappa * t);
    };
  };
  const ScratchDirectory here;
  std::string table = "beta,t_over_tpc\n";
  for (int step = -4; step <= 4; ++step) table += fmt::format("{},{}\n", beta(step), temperature(step));
  write_bytes(here / "line.csv", table);
  const AnalysisOptions options{.order = 2, .mus = {0.6}, .temperatures = CouplingsTable::read(here / "line.csv")};

  KnownGas gas{.width = 3, .configurations = 400};
  std::map<std::string, std::vector<double>> pulls;
  for (int trial = 0; trial < 16; ++trial) {
    for (int step = -4; step <= 4; ++step) {
      for (const double theta : {0.0, 0.5, 0.8}) {
        const double from_peak = (std::log(temperature(step)) - kKappa * theta * theta) / 0.07;
        std::normal_distribution loop(0.2, 0.01 * std::exp(-from_peak * from_peak / 4));
        for (Measurement& m : gas.add(pressure_at(temperature(step)), theta, beta(step)))
          m.gauge.polyakov = loop(gas.random);
      }
    }
    const std::vector<EnsembleResult> results = gas.results(options);
    const std::vector<Curvature> found = curvatures(results);
    ASSERT_EQ(found.size(), 2);
    if (trial == 0) {
      EXPECT_THAT(present_imaginary_mu(Analysis(results)).figures,
                  testing::Contains(testing::Field(&Figure::name, "crossover1")));
    }
    for (const Curvature& line : found) {
      EXPECT_LT(line.kappa.error.value_or(1), 0.15 * kKappa);
      pulls[line.method].push_back(pull_of(line.kappa, kKappa));
    }
    const TPrimeExpansion middle =
        t_prime_expansion(mu_families(results).at(4), results, std::array{0.6, 2.5}).value_or(TPrimeExpansion{});
    ASSERT_EQ(middle.remark, "");
    pulls["kappa4"].push_back(pull_of(middle.kappa4, 0));
    pulls["n"].push_back(pull_of(middle.states[0].values[1], cauchy_derivative(pressure_at(1), 0.6, 1, 0.1).real()));
    if (std::abs(middle.kappa4.value) < 0.005) {
      EXPECT_THAT(middle.states[1].remark, testing::HasSubstr("beyond the scan"));
    }
  }
  expect_honest(pulls);
}

TEST(ImaginaryMu, NothingIsFittedBeyondRobergeWeissOrInTheWrongSector) {
  const auto refusal = [](double theta, std::complex<double> loop) {
    KnownGas gas;
    gas.add(plasma, 0);
    gas.add(plasma, 0.4);
    std::normal_distribution scatter(0.0, 0.01);
    for (Measurement& m : gas.add(plasma, theta).subspan(150)) m.gauge.polyakov = loop + scatter(gas.random);
    const std::vector<EnsembleResult> results = gas.results({.mus = {0.5}});
    const ImaginaryResult result = imaginary_results(results).at(0);
    EXPECT_EQ(result.states.empty(), !result.fits.refusal().empty());
    EXPECT_EQ(std::isnan(result.fits.coefficient(2).estimate.value), !result.fits.refusal().empty());
    return result.fits.refusal();
  };
  EXPECT_EQ(refusal(-0.9, 0.2), "");
  EXPECT_EQ(refusal(0.9, -0.01), "") << "a confined loop may point anywhere";
  EXPECT_THAT(refusal(1.1, std::polar(0.2, -2 * kRobergeWeiss)), testing::HasSubstr("Roberge-Weiss"));
  EXPECT_THAT(refusal(0.9, std::polar(0.2, -2 * kRobergeWeiss)), testing::HasSubstr("wrong centre sector"));
}

TEST(ImaginaryMu, TheSameFieldsAtSeveralThetaAreNoScan) {
  KnownGas gas;
  for (const double theta : {0.0, 0.3, 0.6}) {
    std::uint64_t checksum = 0;
    for (Measurement& m : gas.add(plasma, theta)) {
      m.position.reset();
      m.field_checksum = ++checksum;
    }
  }
  const std::vector<EnsembleResult> results = gas.results();
  EXPECT_THAT(DensityFits(mu_families(results).at(0)).refusal(), testing::HasSubstr("on the same fields"));
  EXPECT_THAT(results.back().notes, testing::Contains(testing::HasSubstr("do not state their theta")));
}

TEST(ImaginaryMu, TemperaturesHaveTheErrorOfTheirLastDigit) {
  std::vector<EnsembleResult> scan(2);
  scan[0].tabulated.emplace().t_over_tpc = {1, 0.04};
  scan[1].tabulated.emplace().t_over_tpc = {1.07, 0.04};
  EXPECT_NEAR(rounded_temperatures(std::array<const EnsembleResult*, 2>{scan.data(), &scan[1]})[0].error.value_or(0),
              0.00289, 1e-5);
}

TEST(ImaginaryMu, ThreePointsGiveNoCoefficientWithoutARemark) {
  KnownGas gas;
  for (const double theta : {0.0, 0.6}) gas.add([](ComplexMu mu) { return mu * mu * (0.4 + 0.3 * mu * mu); }, theta);
  const std::vector<EnsembleResult> results = gas.results({.order = 2});
  const DensityFits fits(mu_families(results).at(0));
  EXPECT_THAT(fits.coefficient(4).remark, testing::HasSubstr("a single fit"));
  EXPECT_THAT(fits.coefficient(6).remark, testing::HasSubstr("form of the sines"));
}

TEST(ImaginaryMu, ASharedTargetIsReachedAndAvoidsWhatIsDear) {
  KnownGas gas;
  const std::vector<EnsembleResult> results = gas.scan(hadron_gas);
  const DensityFits fits(mu_families(results).at(0));
  const ErrorTarget target{"c4", fits.coefficient(4).total_error() / 3};
  const auto factors_for = [&](const std::array<double, 4>& costs) {
    return shared_length_factors(fits, target, costs).value_or(std::vector<double>(4));
  };
  const std::vector<double> factors = factors_for({1, 1, 1, 1});
  EXPECT_LT(synthetic::mean(factors), 9) << "equal shares would take that";
  EXPECT_LT(factors_for({1, 1, 1, 100})[3], factors[3] / 2);
  for (int i = 0; i < 4; ++i) {
    gas.configurations = static_cast<int>(200 * std::max(1.0, factors[i]));
    gas.add(hadron_gas, theta_of(*fits.family().ensembles[i]));
  }
  const std::vector<EnsembleResult> longer = gas.results();
  EXPECT_LT(DensityFits(mu_families(longer).at(0)).coefficient(4).total_error(), 1.3 * target.error);
}

}  // namespace
}  // namespace fugacity
