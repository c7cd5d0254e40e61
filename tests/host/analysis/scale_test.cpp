#include <fmt/format.h>
#include <gmock/gmock.h>

#include "host/analysis/scale/chiral_fit.hpp"
#include "host/analysis/scale/meson_spectrum.hpp"
#include "host/analysis/scale/transition.hpp"
#include "tests/host/analysis/synthetic.hpp"
#include "tests/host/analysis/tables.hpp"

namespace fugacity::synthetic {
namespace {

TEST(ChiralFit, ReproducesThePapersTwelveFits) {
  const CsvTable points(FUGACITY_DATA_DIR "/paper/paper_transition.csv");
  const CsvTable fits(FUGACITY_DATA_DIR "/paper/paper_chiral_fits.csv");
  ASSERT_EQ(fits.rows(), 12);
  for (std::size_t row = 0; row < fits.rows(); ++row) {
    const TransitionSelection selection{static_cast<int>(fits.number(row, "nt")),
                                        fits.text(row, "h"),
                                        {fits.number(row, "beta_min"), fits.number(row, "beta_max")}};
    const Estimate found = chiral_fit(transition_points(points, selection), kO4Exponent).beta_ct;
    const double error = fits.estimate(row, "beta_ct").error.value();
    EXPECT_NEAR(found.value, fits.number(row, "beta_ct"), error) << row;
    EXPECT_NEAR(found.error.value(), error, 0.2 * error) << row;
  }
}

TEST(ChiralFit, GivesTheTemperatureFromAScaleTable) {
  // a m_V = 3 - β and a / r0 = 1.2 - β / 2.
  const CsvTable scale = csv_from("beta,mv_a,r0_over_a\n1.4,1.6,2\n1.6,1.4,2.5\n2.0,1,5\n");
  const CriticalTemperature tc = critical_temperature(scale, {1.75, 0.01}, 4);
  EXPECT_NEAR(tc.mev.value, 154, 1e-9);
  EXPECT_NEAR(tc.mev.error.value(), 154 * 0.01 / 1.25, 1e-6);
  EXPECT_NEAR(tc.times_r0.value, 1 / 1.3, 1e-12);
  EXPECT_THAT([&] { critical_temperature(scale, {1.3, 0.01}, 4); }, refusal_naming("outside the scale table"));
  EXPECT_THAT([] { transition_points(csv_from("nt,beta,kt,kc\n4,1.8,0.15(1),0.14(1)\n"), {}); },
              refusal_naming("line 2: the quark mass"));
  EXPECT_THAT([] { transition_points(csv_from("nt,beta,kt,kc\n4,1.8,0.13,0.14(1)\n"), {}); },
              refusal_naming("kt needs an error"));
}

TEST(Spectrum, FindsKcAndTheLineOfConstantPhysics) {
  // m_PS² = 4 (1/K - 7) and m_V = 2.
  std::string text = "beta,kappa,mps_a,mv_a\n";
  for (const double inverse : {7.9, 7.3, 7.5})
    text += fmt::format("2,{},{} +- 0.01,2.00(1)\n", 1 / inverse, std::sqrt(4 * (inverse - 7)));
  Spectrum spectrum;
  spectrum.add(csv_from(text));
  const std::vector<SpectrumPoint>& points = spectrum.points.at(2);
  for (const int degree : {1, 2}) EXPECT_NEAR(critical_hopping(points, degree).kappa.value, 1.0 / 7, 1e-12);
  EXPECT_NEAR(constant_physics(points, 0.8).kappa.value, 1 / 7.64, 1e-12);
  EXPECT_GT(constant_physics(points, 0.8).kappa.error.value(), 0);
  EXPECT_THAT(constant_physics(points, 0.5).remark, testing::HasSubstr("known only from"));
  // On the paper's transition line at β = 1.85 the formula must give about 1.
  const Estimate t = t_over_tpc({1.031 / 0.7905, 0.0}, 0.7905, 4);
  EXPECT_NEAR(t.value, 1, 0.02);
  EXPECT_NEAR(t.error.value(), 0.06, 0.01);
}

TEST(Spectrum, AnErrorOfTheVectorMassAloneMovesTheRatioWithIt) {
  const auto mass_on_line = [](const std::string& first) {
    Spectrum spectrum;
    spectrum.add(csv_from("beta,kappa,mps_a,mv_a\n2,0.136,1.1 +- 0," + first + "\n2,0.14,0.8 +- 0,1.1 +- 0\n"));
    return constant_physics(spectrum.points.at(2), 0.8).vector;
  };
  const double shift = (mass_on_line("1.301").value - mass_on_line("1.299").value) / 2;
  EXPECT_NEAR(mass_on_line("1.300(1)").error.value(), shift, 1e-3 * shift);
}

TEST(Spectrum, KeepsTheLineBetweenItsNeighboursAndRefusesTwoActions) {
  Spectrum spectrum;
  spectrum.add(
      csv_from("beta,kappa,mps_a,mps_over_mv\n2,0.136,1.2,0.83\n2,0.138,1.1,0.826\n2,0.14,1,0.79\n2,0.143,0.8,0.68\n"));
  EXPECT_NEAR(constant_physics(spectrum.points.at(2), 0.75).kappa.value, 0.1411, 0.0001);

  std::vector<EnsembleResult> results(2);
  for (EnsembleResult& result : results) {
    result.parameters = {Extents(4, 4, 4, 8), 2, {0.13, 1}};
    result.mesons.emplace().axis = kTime;
    result.mesons->ratio.estimate = {0.8, 0.01};
  }
  Spectrum other;
  other.add(results);
  EXPECT_EQ(other.csw.at(2), 1);
  results[1].parameters.quark = {0.14, 1.2};
  EXPECT_THAT([&] { Spectrum().add(results); }, refusal_naming("one scale needs one action"));
}

TEST(Transition, IsThePeakOfTheSusceptibility) {
  Random random(1);
  std::normal_distribution<double> normal;
  std::vector<Measurement> scan;
  for (const double kappa : {0.136, 0.138, 0.140, 0.142, 0.144}) {
    const double chi = 0.5 * std::exp(-std::pow((kappa - 0.1405) / 0.002, 2) / 2);
    for (int i = 0; i < 800; ++i) {
      Measurement& m = scan.emplace_back(measurement(i, {exact_tier({0, 3})}));
      m.quark.kappa = kappa;
      m.gauge.polyakov = 0.2 + std::sqrt(chi / m.extents.spatial_volume()) * normal(random);
    }
  }
  const std::vector<EnsembleResult> results = analyze(scan, {.bin_size = 10});
  const Transition found = find_transitions(results).at(0);
  EXPECT_EQ(found.coupling, "kappa");
  for (const auto& [estimate, truth] : {std::pair{found.position, 0.1405}, {found.height, 0.5}, {found.width, 0.002}}) {
    EXPECT_NEAR(estimate.value, truth, 3 * estimate.error.value());
    EXPECT_LT(estimate.error.value(), 0.1 * truth);
  }
  EXPECT_THAT(find_transitions(std::span(results).first(3)).at(0).remark, testing::HasSubstr("at an end"));
}

TEST(MesonMasses, ComeOutOfCorrelatorsWithAnExcitedState) {
  Random random(2);
  std::normal_distribution<double> normal;
  std::vector<Measurement> ensemble;
  for (int i = 0; i < 100; ++i) {
    Measurement& m = ensemble.emplace_back(measurement(i, {exact_tier({0})}));
    m.extents = Extents(4, 4, 4, 24);
    m.order = 0;
    m.tiers.clear();
    MesonCorrelators& c = m.mesons.emplace(MesonCorrelators{kTime, 1, {}, {}, {}});
    for (int t = 0; t < 24; ++t) {
      const auto state = [&](double mass, double sign) {
        return (std::exp(-mass * t) + sign * std::exp(-mass * (24 - t))) * (1 + 0.05 * normal(random));
      };
      c.pseudoscalar.push_back(state(1, 1) + state(2.2, 1));
      c.vector.push_back(state(1.25, 1) + state(2.5, 1));
      c.axial.push_back(-2 * 0.18 * state(1, -1));
    }
  }
  const MesonMasses masses = analyze(ensemble, {.mus = {0.5}}).front().mesons.value();
  for (const auto& [fit, truth] :
       {std::pair{masses.pseudoscalar, 1.0}, {masses.vector, 1.25}, {masses.ratio, 0.8}, {masses.awi, 0.18}}) {
    EXPECT_NEAR(fit.estimate.value, truth, 3 * fit.estimate.error.value());
    EXPECT_LT(fit.estimate.error.value(), 0.01 * truth);
  }
  EXPECT_NEAR(masses.effective.back().pseudoscalar.value, 1, 0.03);
  EXPECT_THAT(analyze(ensemble, {.meson_range = {{1, 12}}}).front().notes,
              testing::Contains(testing::HasSubstr("depends on where its fit begins")));
}

}  // namespace
}  // namespace fugacity::synthetic
