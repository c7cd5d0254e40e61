// A fit of the scale has a remark if, and only if, its data cannot support it.
#include <fmt/format.h>

#include <cmath>

#include "host/analysis/ensembles/couplings_table.hpp"
#include "host/analysis/scale/chiral_fit.hpp"
#include "host/analysis/scale/meson_spectrum.hpp"
#include "host/statistics/fits.hpp"
#include "host/statistics/propagation.hpp"
#include "tests/host/analysis/tables.hpp"

namespace fugacity {
namespace {

/// m_PS² = 4 (1/K - 7) + curvature (1/K - 7)² and m_V = 2, at these 1/K.
std::vector<SpectrumPoint> meson_points(const std::vector<double>& inverses, std::optional<double> error = 0.005,
                                        double curvature = 0) {
  std::vector<SpectrumPoint> points;
  for (const double inverse : inverses) {
    const double mass = std::sqrt((4 + curvature * (inverse - 7)) * (inverse - 7));
    const Estimate pseudoscalar{mass, error};
    points.push_back({1 / inverse, pseudoscalar, {2, 0.0}, pseudoscalar.times(0.5)});
  }
  return points;
}

auto remarks_on(const std::string& cause) { return testing::HasSubstr(cause); }

TEST(ScaleDoubts, OfTheCriticalHoppingParameter) {
  EXPECT_EQ(critical_hopping(meson_points({7.7, 7.5, 7.3}), 1).remark, "");
  EXPECT_THAT(critical_hopping(meson_points({7.7, 7.3}), 1).remark, remarks_on("no degree of freedom"));
  EXPECT_THAT(critical_hopping(meson_points({7.7, 7.5, 7.3}), 2).remark, remarks_on("no degree of freedom"));
  EXPECT_THAT(critical_hopping(meson_points({7.7, 7.5, 7.3}, 0.002, 1), 1).remark, remarks_on("improbable"));
  EXPECT_EQ(critical_hopping(meson_points({7.7, 7.5, 7.4, 7.3}, 0.002, 1), 2).remark, "");
  EXPECT_THAT(critical_hopping(meson_points({7.7, 7.65, 7.6}), 1).remark, remarks_on("extrapolates 6.0 times"));
  EXPECT_THAT(critical_hopping(meson_points({7.7, 7.5, 7.3}, std::nullopt), 1).remark, remarks_on("without errors"));
  EXPECT_THAT(critical_hopping(meson_points({7.7, 7.5, 7.3}, 0.3), 1).remark, remarks_on("slope"));
}

TEST(ScaleDoubts, OfTheLineOfConstantPhysics) {
  EXPECT_EQ(constant_physics(meson_points({7.8, 7.7, 7.5}), 0.8).remark, "");
  EXPECT_THAT(constant_physics(meson_points({7.7, 7.5}), 0.8).remark, remarks_on("two values of K"));
  EXPECT_THAT(constant_physics(meson_points({7.95, 7.9, 7.2}), 0.8).remark, remarks_on("not known between"));
  EXPECT_THAT(constant_physics(meson_points({7.7, 7.5, 7.3}, 1e-4, 1), 0.8).remark, remarks_on("too far apart"));
  EXPECT_THAT(constant_physics(meson_points({7.8, 7.7, 7.5}, std::nullopt), 0.8).remark, remarks_on("without errors"));
  EXPECT_EQ(doubt_about_temperature({1, 0.1}, 0.8), "");
  EXPECT_THAT(doubt_about_temperature({1, 0.1}, 0.3), remarks_on("known only for"));
}

TEST(ScaleDoubts, OfTheMassesCarryOver) {
  std::vector<EnsembleResult> results;
  for (const SpectrumPoint& point : meson_points({7.8, 7.7, 7.5, 7.4})) {
    EnsembleResult& result = results.emplace_back();
    result.parameters = {Extents(4, 4, 4, 8), 2, {point.kappa, 1}};
    MesonMasses& mesons = result.mesons.emplace();
    mesons.pseudoscalar.estimate = point.pseudoscalar;
    mesons.vector.estimate = point.vector;
    mesons.ratio.estimate = point.ratio;
  }
  results[0].mesons->pseudoscalar.remark = "no plateau";
  results[1].mesons->pseudoscalar.estimate.shortfall = results[1].mesons->ratio.estimate.shortfall = 3;
  results[3].mesons->axis = kTime - 1;
  Spectrum spectrum;
  spectrum.add(results);
  EXPECT_THAT(spectrum.left_out, testing::ElementsAre(remarks_on("along z")));
  const CriticalHopping critical = critical_hopping(spectrum.points.at(2), 1);
  const LinePoint line = constant_physics(spectrum.points.at(2), 0.8);
  for (const std::string& remark : {critical.remark, line.remark}) EXPECT_THAT(remark, remarks_on("no plateau"));
  for (const Estimate& kappa : {critical.kappa, line.kappa}) EXPECT_EQ(kappa.shortfall, 3);
}

TEST(ScaleDoubts, OfATableWithAnotherAction) {
  Spectrum spectrum;
  spectrum.add(csv_from("beta,kappa,csw,c1,mps_a,mv_a\n5.3,0.13,1.9,0,1,1.3\n"));
  EXPECT_FALSE(spectrum.has_paper_action());
}

TEST(ScaleDoubts, OfTheChiralLimitAndItsTemperature) {
  const auto fit = [](const std::vector<double>& betas, double exponent) {
    std::vector<TransitionPoint> points(betas.size());
    std::ranges::transform(betas, points.begin(), [](double beta) {
      return TransitionPoint{beta, {beta - 1.6, 0.001}};
    });
    return chiral_fit(points, exponent);
  };
  EXPECT_EQ(fit({1.7, 1.8, 1.9}, 1).remark, "");
  EXPECT_THAT(fit({1.7, 1.8, 1.9}, kO4Exponent).remark, remarks_on("improbable"));
  EXPECT_THAT(fit({1.7, 1.9}, 1).remark, remarks_on("no degree of freedom"));
  EXPECT_THAT(fit({2.0, 2.05, 2.1}, 1).remark, remarks_on("extrapolates"));

  const auto remark = [&](const std::string& rows, const std::vector<double>& betas = {1.7, 1.8, 1.9}) {
    return temperature_of_fit(csv_from("beta,mv_a\n" + rows), fit(betas, 1), 4).remark;
  };
  const std::string sound = "1.45,1.55(1)\n1.55,1.45(1)\n1.7,1.30(1)\n";
  EXPECT_EQ(remark(sound), "");
  EXPECT_THAT(remark(sound, {1.7, 1.9}), remarks_on("no degree of freedom"));
  EXPECT_THAT(remark("1.45,1.55\n1.55,1.45\n1.7,1.30\n"), remarks_on("leaves out that of mv_a"));
  EXPECT_THAT(remark("1.5,1.50(1)\n1.7,1.30(1)\n"), remarks_on("two values of beta"));
  EXPECT_THAT(remark("1.0,2.00(1)\n2.2,0.80(1)\n2.3,0.70(1)\n"), remarks_on("distant beta 1 and 2.2"));
}

TEST(ScaleDoubts, OfAShiftedTemperature) {
  const auto doubt = [](const std::string& rows, double shift) {
    const ScratchDirectory scratch;
    write_bytes(scratch / "t.csv", "beta,t_over_tpc\n" + rows);
    const CouplingsTable table = CouplingsTable::read(scratch / "t.csv");
    return table.doubt_about_shift(table.find({Extents(), 2.0, {}}).value(), {shift, 0.001});
  };
  const std::string sound = "2,1.00(1)\n2.1,1.20(1)\n2.2,1.40(1)\n";
  EXPECT_EQ(doubt(sound, -0.05), "");
  EXPECT_THAT(doubt(sound, -0.2), remarks_on("beyond the table"));
  EXPECT_THAT(doubt("2,1.00(1)\n2.1,1.20(1)\n", 0.04), remarks_on("two values of beta"));
  EXPECT_THAT(doubt("2,1\n2.1,1.2\n2.2,1.4\n", 0.04), remarks_on("no error"));
}

TEST(PropagateFit, AgreesWithMovingEachPoint) {
  const std::vector x{1.0, 1.5, 2.5, 3.0, 4.0};
  const std::vector errors{0.1, 0.3, 0.2, 0.1, 0.4};
  std::vector<Estimate> y;
  for (std::size_t i = 0; i < x.size(); ++i) y.push_back({std::exp(x[i] / 2), errors[i]});
  const auto function = [](std::span<const double> a) { return std::vector{a[0] / (a[1] + a[2])}; };
  const Estimate expected = propagate(y, [&](std::span<const double> values) {
    return function(fit_powers(x, values, errors, {0, 1, 2}).parameters);
  })[0];
  const Estimate found = propagate_fit(x, y, {0, 1, 2}, function).results[0];
  EXPECT_DOUBLE_EQ(found.value, expected.value);
  EXPECT_NEAR(found.error.value(), expected.error.value(), 1e-4 * expected.error.value());
}

// A dense matrix of this many rows would not fit in memory.
TEST(Spline, TakesAnyNumberOfNodes) {
  std::vector<double> x;
  std::vector<double> y;
  for (int i = 0; i < 200'000; ++i) {
    x.push_back(0.01 * i);
    y.push_back(std::sin(x.back()));
  }
  for (const double at : {0.003, 777.777, 1999.985}) EXPECT_NEAR(spline_value(x, y, at), std::sin(at), 1e-9);
}

}  // namespace
}  // namespace fugacity
