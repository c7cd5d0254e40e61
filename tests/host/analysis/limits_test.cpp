// Infinite volume and the continuum: the free gas, made-up scans with known limits, and what is refused.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <numbers>
#include <random>

#include "host/analysis/baselines/free_gas.hpp"
#include "host/analysis/baselines/free_gluons.hpp"
#include "host/analysis/limits/common_temperatures.hpp"
#include "host/analysis/limits/extrapolation.hpp"
#include "host/analysis/limits/quantities.hpp"
#include "host/analysis/limits/scan_sources.hpp"
#include "host/model/gauge_actions.hpp"
#include "tests/host/analysis/synthetic.hpp"
#include "tests/host/analysis/tables.hpp"

namespace fugacity {
namespace {

/// c_2 rises through a crossover. Each effect is relative, and stated at N_t = 8 or at LT = 3.
struct MadeUpScans {
  std::vector<int> time_extents{6, 8, 10, 12};
  std::vector<double> aspect_ratios{4};
  double linear = 0;
  double quadratic = 0.1;
  double cubic = 0;  ///< No form has this term.
  double quartic = 0;
  double sextic = 0;
  double inverse_volume = 0;
  double screened = 0;  ///< With m = 2 T, which is none of the fitted masses.
  double error = 0.004;
  double temperature_error = 0;  ///< Relative, and common to the ensembles of one N_t.

  static double limit(double t) { return 0.6 + 0.4 * std::tanh(2 * (t - 1)); }

  [[nodiscard]] LatticeScans draw(synthetic::Random& random) const {
    std::normal_distribution<double> gauss;
    LatticeScans scans;
    for (const int nt : time_extents) {
      const double scale = 1 + temperature_error * gauss(random);
      const double a = 8.0 / nt;
      for (const double side : aspect_ratios) {
        const int ns = static_cast<int>(side * nt);
        LatticeScan& scan = scans.like({Extents(ns, ns, ns, nt), {"made up"}});
        const double effects = linear * a + quadratic * a * a + cubic * std::pow(a, 3) + quartic * std::pow(a, 4) +
                               sextic * std::pow(a, 6) + inverse_volume * std::pow(3 / side, 3) +
                               screened * std::exp(-2 * (side - 3));
        for (int i = 0; i < 9; ++i) {
          const double t = (0.7 + 0.011 * nt) * std::pow(1.14, i);
          scan.series["c2"].points.push_back(
              {{scale * t, temperature_error * t}, {{limit(t) * (1 + effects) + error * gauss(random), error}}});
        }
      }
    }
    return scans;
  }
  [[nodiscard]] LatticeScans draw() const {
    synthetic::Random random(1);
    return draw(random);
  }
};

/// The last limit of a quantity, which is the nearest to the continuum at infinite volume.
const Limit& final_limit(const Extrapolation& found, const std::string& quantity = "c2") {
  const std::vector<Limit>& limits = found.families.at(0).limits;
  const auto last =
      std::find_if(limits.rbegin(), limits.rend(), [&](const Limit& own) { return own.quantity == quantity; });
  if (last == limits.rend()) throw std::out_of_range("no limit of " + quantity);
  return *last;
}

std::string limit_refusal(const LatticeScans& scans, Code code, const ExtrapolationOptions& options = {}) {
  const Extrapolation found = extrapolate(scans, options);
  EXPECT_FALSE(found.has_limit());
  const Diagnostics findings = found.findings();
  const Diagnostic* const reason = findings.find(code);
  return reason == nullptr ? "" : reason->text();
}

/// The distances of limits from the truth, in units of their errors.
struct LimitPulls {
  std::vector<double> pulls;

  void add(const LimitValue& limit, double truth) {
    if (limit.exists()) pulls.push_back((limit.value - truth) / limit.total().error.value());
  }
  [[nodiscard]] double width() const { return synthetic::root_mean_square(pulls); }
  [[nodiscard]] double share_within(double bound) const {
    return static_cast<double>(std::ranges::count_if(pulls, [&](double pull) { return std::abs(pull) < bound; })) /
           static_cast<double>(pulls.size());
  }
  [[nodiscard]] std::string text() const {
    return fmt::format("{} limits, rms pull {:.2f}, within 1: {:.2f}, within 2: {:.2f}", pulls.size(), width(),
                       share_within(1), share_within(2));
  }
};

TEST(FreeGluons, HaveTheKnownCutoffEffects) {
  const auto excess = [](int nt, double c1, std::optional<double> xi = {}) {
    return free_gluon_pressure(nt, c1, xi) / kStefanBoltzmannGluonPressure - 1;
  };
  // From the expansion of the dispersion relation, the excess is (8/21) (π/N_t)² (1 + 12 c1) + O(N_t⁻⁴).
  for (const double c1 : {0.0, -1.0 / 12, -0.331}) {
    const auto scaled = [&](int nt) { return excess(nt, c1) * std::pow(nt / std::numbers::pi, 2); };
    EXPECT_NEAR((4 * scaled(48) - scaled(24)) / 3, 8.0 / 21 * (1 + 12 * c1), 2e-3) << c1;
  }
  // Of Wilson's excess, 3/8 come from space, where Symanzik's action has none, and 5/8 from time, and so fall as 1/ξ².
  const double leading = 8.0 / 21 * std::pow(std::numbers::pi / 32, 2);
  EXPECT_NEAR(excess(32 * 4, 0, 4) / leading, (3 + 5.0 / 16) / 8, 0.01);
  EXPECT_NEAR(excess(32 * 4, -1.0 / 12, 4) / leading, 5.0 / 16 / 8, 0.01);
}

TEST(Limits, OfTheFreeGasAreThoseOfStefanAndBoltzmann) {
  const LatticeScans scans = free_gas_scans(std::array{12, 16, 20, 24, 32});
  for (const bool divides : {false, true}) {
    const Extrapolation found = extrapolate(scans, {.divides_by_free_gas = divides});
    for (const auto& [name, known] :
         {std::pair{"pressure", 37 * kPiSquared / 90}, {"c2", 1.0}, {"c4", 0.5 / kPiSquared}}) {
      const Limit& limit = final_limit(found, name);
      ASSERT_FALSE(limit.time_extent || limit.aspect_ratio);
      const auto [value, error] = limit.fit.result.total();
      EXPECT_NEAR(value, known, 2 * error.value()) << name;
      EXPECT_LT(error.value(), 1e-3 * known) << name;
      EXPECT_NEAR(limit.known.value(), known, 1e-14);
      EXPECT_EQ(limit.fit.result.remark, "");
      // The coarsest lattice is far off, unless it is divided by itself.
      EXPECT_EQ(std::abs(limit.fit.points.front().value.value / known - 1) < 1e-3, divides) << name;
    }
  }
}

TEST(Limits, OfManyExactLatticesCoverWhatTheLongestFormLacks) {
  const Extrapolation found =
      extrapolate(free_gas_scans(std::array{8, 10, 12, 16, 20, 24, 32}), {.quantities = {"c2"}});
  const auto [value, error] = final_limit(found).fit.result.total();
  EXPECT_NEAR(value, 1, 2 * error.value());
  EXPECT_LT(error.value(), 2e-4);
}

TEST(Limits, DivideEachQuantityByItsOwnFreeValue) {
  LatticeScans scans;
  for (const int nt : {4, 6, 8}) {
    const GasCoefficients gas = free_gas(Extents(8 * nt, 8 * nt, 8 * nt, nt)).coefficients.over(kStefanBoltzmann);
    const double gluons = free_gluon_pressure(nt, 0) / kStefanBoltzmannGluonPressure;
    LatticeScan& scan = scans.like({Extents(4 * nt, 4 * nt, 4 * nt, nt), {"quenched", 0, 0}});
    for (const auto& [name, value] : {std::pair{"chi11BS", gas.c2},
                                      {"c4_isospin", gas.c4},
                                      {"chi4B_over_chi2B", gas.c4 / gas.c2},
                                      {"C_BS", 1.0},
                                      {"entropy", gluons},
                                      {"sound_speed_squared", 1.0},
                                      {"c6", 1.0}})
      scan.series[name].points.push_back({{2, 0.0}, {{0.8 * value, 1e-3}}});
  }
  const Extrapolation found = extrapolate(scans, {.divides_by_free_gas = true});
  ASSERT_EQ(found.families.at(0).limits.size(), 7);
  for (const Limit& limit : found.families.at(0).limits) {
    EXPECT_NEAR(limit.fit.result.value, 0.8, 1e-6) << limit.quantity;
    EXPECT_EQ(limit.is_divided, limit.quantity != "c6");
  }
  EXPECT_NE(found.findings().find(Code::no_free_value), nullptr);
}

TEST(Limits, OfMadeUpScansAreCoveredByTheirErrors) {
  struct Case {
    const char* name;
    MadeUpScans scans;
    bool is_csw_tuned;
  };
  const std::vector<Case> cases{
      {"a^2", {}, true},
      {"a^2 + a^4", {.quartic = 0.02}, true},
      {"a^2 + a^3", {.cubic = 0.03}, true},
      {"a^2 + a^6", {.sextic = 0.01}, true},
      {"a^2, three N_t", {.time_extents = {4, 6, 8}}, true},
      {"a^2 + a^4, three N_t", {.time_extents = {4, 6, 8}, .quartic = 0.004}, true},
      {"a^2 + a^4, five N_t", {.time_extents = {6, 8, 10, 12, 16}, .quartic = 0.02}, true},
      {"a + a^2, three N_t", {.time_extents = {4, 6, 8}, .linear = 0.1, .quadratic = 0.05}, false},
      {"a + a^2", {.linear = 0.08, .quadratic = 0.05}, false},
      {"a", {.linear = 0.1, .quadratic = 0}, false},
      {"a - a^2", {.linear = 0.08, .quadratic = -0.05}, false},
      {"a^2, with errors of T", {.error = 0.001, .temperature_error = 0.01}, true},
      {"1/V", {.time_extents = {8}, .aspect_ratios = {3, 4, 6}, .quadratic = 0, .inverse_volume = 0.05}, true},
      {"exp(-2 LT)", {.time_extents = {8}, .aspect_ratios = {3, 4, 6}, .quadratic = 0, .screened = 0.05}, true},
      {"all", {.aspect_ratios = {3, 4, 6}, .quartic = 0.01, .inverse_volume = 0.03, .temperature_error = 0.005}, true}};
  constexpr int kRepeats = 500;
  constexpr double kTemperature = 1.15;
  for (const auto& [name, model, is_csw_tuned] : cases) {
    synthetic::Random random(7);
    LimitPulls all;
    for (int repeat = 0; repeat < kRepeats; ++repeat) {
      const Extrapolation found =
          extrapolate(model.draw(random), {.temperatures = {kTemperature}, .is_csw_tuned = is_csw_tuned});
      const Limit& limit = final_limit(found);
      if (model.aspect_ratios.size() == 1 || !limit.aspect_ratio)
        all.add(limit.fit.result, MadeUpScans::limit(kTemperature));
    }
    fmt::print("{:<24} {}\n", name, all.text());
    EXPECT_GT(all.pulls.size(), 0.9 * kRepeats) << name;
    EXPECT_GT(all.share_within(1), 0.6) << name;
    EXPECT_GT(all.share_within(2), 0.9) << name;
    EXPECT_THAT(all.width(), testing::AllOf(testing::Gt(0.6), testing::Lt(1.2))) << name;
  }
}

// The worst size of a second term is that at which χ² just fails to show it. All points have the error 1.
TEST(Limits, OfMadeUpPointsCoverASecondTermOfAnySize) {
  constexpr int kRepeats = 500;
  struct Case {
    std::vector<int> time_extents;
    bool has_linear_effects;
    double step;  ///< Of the second term at N_t = 8, where the first is 40.
  };
  for (const auto& [time_extents, has_linear_effects, step] : std::vector<Case>{
           {{4, 6, 8}, false, 0.3}, {{4, 6, 8}, true, -2}, {{6, 8, 10, 12}, false, 2}, {{6, 8, 10, 12}, true, -5}}) {
    const int power = has_linear_effects ? 1 : 2;
    LimitPulls worst{{0}};
    for (int steps = 0; steps <= 6; ++steps) {
      synthetic::Random random(3);
      std::normal_distribution<double> gauss;
      LimitPulls all;
      for (int repeat = 0; repeat < kRepeats; ++repeat) {
        std::vector<LimitPoint> points;
        for (const int nt : time_extents) {
          const double first = std::pow(8.0 / nt, power);
          points.push_back({"", 1.0 / nt, {40 * first + steps * step * first * first + gauss(random), 1}});
        }
        all.add(fit_continuum(points, has_linear_effects).result, 0);
      }
      if (all.width() > worst.width()) worst = all;
    }
    fmt::print("{} N_t, a^{} + a^{}, at worst: {}\n", time_extents.size(), power, 2 * power, worst.text());
    EXPECT_THAT(worst.width(), testing::AllOf(testing::Gt(0.8), testing::Lt(1.35)));
    EXPECT_GT(worst.share_within(2), 0.85);
  }
}

TEST(Limits, CarryACommonErrorOnceAndKeepItOutOfChiSquared) {
  const auto continuum = [](double volume) {
    std::vector<LimitPoint> points;
    for (const auto& [nt, value] : {std::pair{6, 3.0}, {8, 2.2}, {10, 1.6}, {12, 1.5}})
      points.push_back({"", 1.0 / nt, {.value = value, .statistical = 0.1, .volume = volume}});
    return fit_continuum(points, false).result;
  };
  EXPECT_DOUBLE_EQ(continuum(0.3).volume, 0.3);
  EXPECT_DOUBLE_EQ(continuum(0.3).value, continuum(0).value);
  // The noise of several volumes averages down, but the errors that they share do not.
  std::vector<LimitPoint> volumes;
  for (const double side : {2, 4, 6, 8})
    volumes.push_back(
        {"", 1 / side, {.value = 1, .statistical = 0.1, .temperature = 0.2, .input = 0.3, .interpolation = 0.4}});
  const LimitValue infinite = fit_infinite_volume(volumes).result;
  EXPECT_LT(infinite.statistical, 0.08);
  EXPECT_DOUBLE_EQ(infinite.temperature, 0.2);
  EXPECT_DOUBLE_EQ(infinite.input, 0.3);
  EXPECT_DOUBLE_EQ(infinite.interpolation, 0.4);
}

TEST(Limits, InterpolateWithTheErrorsOfValuesAndTemperatures) {
  ScanSeries series;
  const std::array nodes{1.0, 1.2, 1.4, 1.6};
  double cubic_in_inverse = 0;  // Lagrange's polynomial in 1/T.
  for (const double t : nodes) {
    series.points.push_back({{t, 0.01 * t}, {{t * t * t, 0.1}, 0.05}});
    double term = t * t * t;
    for (const double other : nodes) term *= other == t ? 1 : (1 / 1.3 - 1 / other) / (1 / t - 1 / other);
    cubic_in_inverse += term;
  }
  const LimitValue between = at_temperature(series, 1.3);
  EXPECT_NEAR(between.value, std::pow(1.3, 3), 1e-12);
  EXPECT_NEAR(between.temperature, 3 * 1.3 * 1.3 * 0.013, 1e-5);
  EXPECT_NEAR(between.input, 0.05, 1e-12);
  // The parabola misses by 0.1 × 0.1 × 0.3, and the cubic has the weights (-1, 9, 9, -1) / 16.
  EXPECT_NEAR(between.interpolation, std::max(0.003, std::abs(cubic_in_inverse - between.value)), 1e-12);
  EXPECT_NEAR(between.statistical, 0.1 * std::sqrt(164) / 16, 1e-9);
  series.is_correlated = true;
  EXPECT_NEAR(at_temperature(series, 1.3).statistical, 0.1, 1e-12);
  EXPECT_EQ(at_temperature(series, 1.4).interpolation, 0);
  EXPECT_FALSE(at_temperature(series, 0.99).exists() || at_temperature(series, 1.61).exists());
}

TEST(Limits, AreRefusedWhereTheLatticesCannotSupportThem) {
  using testing::HasSubstr;
  const LatticeScans two = MadeUpScans{.time_extents = {6, 8}}.draw();
  EXPECT_THAT(limit_refusal(two, Code::few_time_extents), HasSubstr("only 24x24x24x6, 32x32x32x8"));
  EXPECT_THAT(limit_refusal(two, Code::few_volumes), HasSubstr("N_t = 6"));
  EXPECT_THAT(limit_refusal(MadeUpScans{.time_extents = {10, 12, 14}}.draw(), Code::short_lever), HasSubstr("1.40"));
  EXPECT_THAT(limit_refusal(MadeUpScans{.time_extents = {8}, .aspect_ratios = {4, 4.5}}.draw(), Code::short_lever),
              HasSubstr("N_s grows"));
  const LatticeScans three = MadeUpScans{.time_extents = {6, 8, 12}}.draw();
  ASSERT_TRUE(extrapolate(three).has_limit());
  EXPECT_THAT(limit_refusal(three, Code::no_overlap, {.temperatures = {3}}), HasSubstr("T = 3"));
  const auto changed = [&](const std::function<void(LatticeScan&)>& change) {
    LatticeScans scans = three;
    change(scans.all.at(1));
    return scans;
  };
  const auto with_points = [&](const std::function<void(ScanValue&)>& change) {
    return changed([&](LatticeScan& scan) { std::ranges::for_each(scan.series.at("c2").points, change); });
  };
  EXPECT_THAT(limit_refusal(with_points([](ScanValue& own) { own.temperature.value += 2; }), Code::no_overlap),
              HasSubstr("32x32x32x8 has 2.788 to"));
  EXPECT_THAT(limit_refusal(with_points([](ScanValue& own) { own.value.estimate.value += 0.1; }), Code::no_form_fits),
              HasSubstr("add a finer lattice"));
  EXPECT_THAT(limit_refusal(with_points([](ScanValue& own) { own.value.estimate.error.reset(); }), Code::no_fit),
              HasSubstr("32x32x32x8 has no error"));
  EXPECT_THAT(limit_refusal(with_points([](ScanValue& own) { own.temperature.value = 1; }), Code::left_out_of_limits),
              HasSubstr("two results at T = 1"));
  EXPECT_THAT(limit_refusal(changed([](LatticeScan& own) {
                              own.extents = {48, 48, 48, 8};
                            }),
                            Code::few_time_extents),
              HasSubstr("one aspect ratio"));
  EXPECT_THAT(limit_refusal(changed([](LatticeScan& own) { own.line = "light"; }), Code::separate_scans),
              HasSubstr("their line of constant physics"));
  EXPECT_THAT(limit_refusal(changed([](LatticeScan& own) { own.action.name = "other"; }), Code::separate_scans),
              HasSubstr("their action"));
  EXPECT_THAT(limit_refusal(changed([](LatticeScan& own) { own.action.anisotropy = 1.1; }), Code::separate_scans),
              HasSubstr("their anisotropy"));
  EXPECT_THAT(limit_refusal(changed([](LatticeScan& own) { own.unit = TemperatureUnit::mev; }), Code::separate_scans),
              HasSubstr("their unit"));
  EXPECT_THAT([&] { extrapolate(three, {.quantities = {"presure"}}); }, refusal_naming("pressure"));
}

/// Ensembles at N_t = 4, 6 and 8 on the line K = 0.15 - 0.005 β, with c_2 = T (1 + 1/N_t²).
std::vector<EnsembleResult> ensembles_on_a_line() {
  std::vector<EnsembleResult> results;
  for (const int nt : {4, 6, 8}) {
    for (const double t : {1.0, 1.2, 1.4, 1.6}) {
      EnsembleResult& result = results.emplace_back();
      const double beta = 1.7 + 0.05 * nt + 0.4 * (t - 1);
      result.parameters = {Extents(4 * nt, 4 * nt, 4 * nt, nt), beta, {0.15 - 0.005 * beta, mean_field_csw(beta)}};
      result.tabulated = TabulatedPoint{"", beta, {}, nt, {t, 1e-4}, {}};
      const Estimate value{t * (1 + 1.0 / (nt * nt)), 1e-3};
      result.coefficients.push_back({{.name = "c2", .weights = Series(2)}, value, {}});
      result.fluctuations.by_charge[{2, 0, 0}] = value.times(2.0 / 9);
    }
  }
  return results;
}

TEST(Limits, OfEnsemblesNeedOneActionAndOneLine) {
  const auto scans_with = [](const std::function<void(EnsembleResult&)>& change_of_finest) {
    std::vector<EnsembleResult> results = ensembles_on_a_line();
    std::ranges::for_each(std::span(results).last(4), change_of_finest);
    return scans_of(results, std::nullopt);
  };
  std::vector<EnsembleResult> tuned = ensembles_on_a_line();
  for (EnsembleResult& own : tuned) own.parameters.quark.csw *= 1.2;
  const Extrapolation found = extrapolate(scans_of(tuned, std::nullopt), {.is_csw_tuned = true});
  EXPECT_NEAR(final_limit(found).fit.result.value, 1.6, 1e-9);
  EXPECT_NEAR(final_limit(found, "chi2B").fit.result.value, 1.6 * 2 / 9, 1e-9);
  EXPECT_TRUE(final_limit(found).fit.result.remark.is_only(Code::unchecked_line));
  // The mean-field c_SW is not tuned, whatever the user says.
  const Extrapolation mean_field = extrapolate(scans_of(ensembles_on_a_line(), std::nullopt), {.is_csw_tuned = true});
  EXPECT_EQ(final_limit(mean_field).fit.fits.front().form.name, "a");
  EXPECT_NE(mean_field.findings().find(Code::idle_option), nullptr);
  using Change = void (*)(EnsembleResult&);
  for (const auto& [code, change] : std::initializer_list<std::pair<Code, Change>>{
           {Code::not_one_line, [](EnsembleResult& own) { own.parameters.quark.kappa += 0.002; }},
           {Code::separate_scans, [](EnsembleResult& own) { own.parameters.c1 = 0; }},
           {Code::separate_scans, [](EnsembleResult& own) { own.parameters.quark.csw = 1; }},
           {Code::separate_scans,
            [](EnsembleResult& own) {
              own.parameters.quark.stout = {1, 0.125};
            }},
           {Code::separate_scans, [](EnsembleResult& own) { own.parameters.quark.kappa_strange = 0.13; }},
           {Code::separate_scans, [](EnsembleResult& own) { own.tabulated->line = "other"; }},
           {Code::left_out_of_limits, [](EnsembleResult& own) { own.parameters.quark.imaginary_mu = 0.1; }},
           {Code::left_out_of_limits, [](EnsembleResult& own) { own.tabulated.reset(); }}})
    EXPECT_NE(limit_refusal(scans_with(change), code), "");

  // A quenched strange quark leaves c_2 as it is, but not the fluctuations of baryon number.
  const Extrapolation mixed = extrapolate(scans_with([](EnsembleResult& own) {
    own.parameters.quark.kappa_strange = 0.13;
    own.parameters.quark.is_strange_quenched = true;
    own.notes.add(Code::long_range);
  }));
  EXPECT_THAT(final_limit(mixed).fit.result.remark, testing::HasSubstr("too long for windows"));
  EXPECT_THROW(final_limit(mixed, "chi2B"), std::out_of_range);
}

TEST(Limits, OfVolumesNeedOneQuenchedStrangeQuark) {
  const auto limits_with = [](double kappa_strange_of_larger) {
    std::vector<EnsembleResult> results;
    for (const auto& [side, kappa_strange] : {std::pair{12, 0.13}, {24, kappa_strange_of_larger}}) {
      EnsembleResult& own = results.emplace_back(ensembles_on_a_line().front());
      own.parameters.extents = {side, side, side, 4};
      own.parameters.quark.kappa_strange = kappa_strange;
      own.parameters.quark.is_strange_quenched = true;
    }
    return extrapolate(scans_of(results, std::nullopt));
  };
  EXPECT_TRUE(final_limit(limits_with(0.13), "chi2B_quenched_s").fit.result.exists());
  const Extrapolation unequal = limits_with(0.135);
  EXPECT_TRUE(final_limit(unequal).fit.result.exists());
  EXPECT_THROW(final_limit(unequal, "chi2B_quenched_s"), std::out_of_range);
  EXPECT_THAT(unequal.notes, testing::Contains(testing::HasSubstr("K_s is both 0.13 and 0.135")));
}

TEST(Limits, LetTheColdMesonsJudgeTheLine) {
  const auto scans_with = [](double ratio_of_finest, double error = 1e-3, double kappa_strange = 0) {
    std::vector<EnsembleResult> results = ensembles_on_a_line();
    for (EnsembleResult& own : results) own.parameters.quark.kappa_strange = kappa_strange;
    for (EnsembleResult cold : std::vector(results)) {
      const bool is_finest = cold.parameters.extents[kTime] == 8;
      cold.parameters.extents = {16, 16, 16, 32};
      cold.coefficients = {};
      cold.bins = 20;
      for (const double shift : {0.0, 0.001}) {
        const double ratio = (is_finest ? ratio_of_finest : 0.8) - 20 * shift;
        cold.parameters.quark.kappa += shift;
        cold.mesons.emplace();
        cold.mesons->pseudoscalar.estimate = {ratio, 1e-3};
        cold.mesons->vector.estimate = {1, 1e-3};
        cold.mesons->ratio.estimate = {ratio, error};
        results.push_back(cold);
      }
    }
    return scans_of(results, ColdLattices(results));
  };
  EXPECT_EQ(final_limit(extrapolate(scans_with(0.81))).fit.result.remark, "");
  EXPECT_THAT(limit_refusal(scans_with(0.7), Code::not_one_line), testing::HasSubstr("m_PS/m_V is both 0.70"));
  // Ratios with large errors show nothing, and none shows the mass of a strange quark.
  EXPECT_TRUE(final_limit(extrapolate(scans_with(0.7, 0.05))).fit.result.remark.is_only(Code::unchecked_line));
  EXPECT_TRUE(final_limit(extrapolate(scans_with(0.81, 1e-3, 0.13))).fit.result.remark.is_only(Code::unchecked_line));
}

TEST(Limits, TakeTheEquationOfStateInMev) {
  std::vector<ThermodynamicLine> lines;
  for (const int nt : {4, 6, 8}) {
    ThermodynamicLine& line = lines.emplace_back(ThermodynamicLine{.name = "", .mev_per_unit = 400});
    for (const double t : {0.8, 1.0, 1.2}) {
      ThermodynamicPoint& point = line.points.emplace_back();
      point.couplings = {
          .extents = Extents(4 * nt, 4 * nt, 4 * nt, nt), .beta = 5 + 0.1 * nt + t, .quark = {}, .c1 = 0};
      point.temperature.estimate = {t, 1e-4};
      if (nt == 4) point.t_over_tpc.estimate = {1.3 * t, 1e-4};  // The other lines lack this unit.
      point.pressure.estimate = {t + 2.0 / (nt * nt), 1e-3};
      point.pressure.systematic = 0.002;
    }
  }
  const Extrapolation found = extrapolate(scans_of({}, std::nullopt, lines), {.temperatures = {360}});
  const LimitFit& fit = final_limit(found, "pressure").fit;
  EXPECT_NEAR(fit.result.value, 0.9, 1e-9);
  EXPECT_NEAR(fit.result.input, 2 * fit.result.statistical, 1e-9);
  EXPECT_EQ(fit.result.remark, "");
  for (const FormFit& form : fit.fits) EXPECT_THAT(form.form.name, testing::StartsWith("a^2"));  // Gluons have no O(a).
}

/// The limits of a table with p = c_2 = 1 at T = 1 and 2 on each lattice. `cells` gives the column `column` by T.
Extrapolation tabulated_limits(const std::vector<int>& time_extents, const char* column, std::array<double, 2> cells,
                               const ExtrapolationOptions& options = {}) {
  std::string text = fmt::format("lattice t_over_tpc pressure c2 {}\n", column);
  for (const int nt : time_extents) {
    for (const int t : {1, 2})
      text += fmt::format("{0}x{0}x{0}x{1} {2}.00(1) 1.0(5) 1.0(5) {3}\n", 2 * nt, nt, t, cells.at(t - 1));
  }
  LatticeScans scans;
  add_scans(csv_from(text), scans);
  return extrapolate(scans, options);
}

TEST(Limits, OfQuenchedEnsemblesHaveEffectsOfOrderAOnlyWhereQuarksAreMeasured) {
  const Extrapolation found = tabulated_limits({6, 8, 12}, "flavours", {0, 0});
  EXPECT_EQ(final_limit(found, "pressure").fit.fits.front().form.name, "a^2");
  EXPECT_EQ(final_limit(found, "c2").fit.fits.front().form.name, "a");
}

TEST(Limits, JudgeAnisotropicLatticesByTheirSpatialSpacing) {
  // A measured a_s/a_t differs a little from one ensemble of a scan to the next.
  const Extrapolation coarse = tabulated_limits({12, 16, 24}, "renormalized_anisotropy", {4, 4.03});
  EXPECT_EQ(coarse.families.at(0).scans.size(), 3);
  EXPECT_EQ(coarse.families.at(0).limits.size(), 4);
  EXPECT_THAT(final_limit(coarse).fit.result.remark, testing::HasSubstr("N_t = 24 at a_s/a_t = 4"));
  EXPECT_EQ(final_limit(tabulated_limits({16, 24, 32}, "renormalized_anisotropy", {4, 4})).fit.result.remark, "");

  const auto divided = [](const char* column, double cell) {
    const Extrapolation found = tabulated_limits({6, 8, 12}, column, {cell, cell}, {.divides_by_free_gas = true});
    return final_limit(found, "pressure").fit.points.front().value.value;
  };
  EXPECT_EQ(divided("renormalized_anisotropy", 1), divided("flavours", 2));
}

// The references are integrals of Fermi's distribution over the Brillouin zone, with M = Σ (1 - cos k) / ξ and
// 4 sinh²(E / 2) = (Σ sin² k / ξ² + M²) / (1 + M), over their values in the continuum.
TEST(Limits, DivideByTheFreeQuarksOfInfiniteVolumeAtAnyAnisotropy) {
  for (const auto& [nt, xi, expected] :
       {std::tuple{4, std::optional<double>(), FreeGasParts{3.828128, 4.168306, 5.710485}},
        {14, 3.5, {1.285432, 1.318705, 1.470420}}}) {
    const FreeGasParts gas = free_gas_over_continuum(nt, {.name = "", .c1 = 0, .flavours = 3, .anisotropy = xi});
    const double quarks = stefan_boltzmann(3).pressure;
    const double pressure = free_gluon_pressure(nt, 0, xi) + expected.pressure * quarks;
    EXPECT_NEAR(gas.pressure, pressure / (kStefanBoltzmannGluonPressure + quarks), 1e-4) << nt;
    EXPECT_NEAR(gas.c2, expected.c2, 1e-4) << nt;
    EXPECT_NEAR(gas.c4, expected.c4, 1e-4) << nt;
  }
}

TEST(Limits, ReadTablesAndRefuseFaultyOnes) {
  const auto read = [](const std::string& text) {
    LatticeScans scans;
    add_scans(csv_from(text), scans);
    return scans;
  };
  forget_warnings();
  const LatticeScans scans = read("lattice,T [MeV],c_2,c2_err,flavours,doubts\n16x16x16x4,200(2),1.5,0.1,3,drift\n");
  EXPECT_EQ(given_warnings().find(Code::unused_columns), nullptr);
  EXPECT_EQ(scans.all.at(0).unit, TemperatureUnit::mev);
  EXPECT_EQ(scans.all.at(0).action.flavours, 3);
  EXPECT_EQ(scans.all.at(0).series.at("c2").points.at(0).value.remark, "drift");
  EXPECT_EQ(scans.all.at(0).series.at("c2").points.at(0).value.estimate.error, 0.1);
  for (const auto& [text, cause] : {std::pair{"lattice,c2\n16x16x16x4,1\n", "t_over_tpc"},
                                    {"nt,t_over_tpc,c2\n4,1,1\n", "lattice"},
                                    {"lattice,t_over_tpc,plaquette\n16x16x16x4,1,1\n", "no column names a quantity"},
                                    {"lattice,t_over_tpc,c2\n16x4,1,1\n", "t.csv"},
                                    {"lattice,t_over_tpc,c2\n16x16x16x4,-1,1\n", "t_over_tpc"},
                                    {"lattice,t_over_tpc,c2,flavours\n16x16x16x4,1,1,2.5\n", "whole number"}})
    EXPECT_THAT(std::bind_front(read, text), refusal_naming(cause));
}

}  // namespace
}  // namespace fugacity
