// Windows by identities: against sums over sets of points, against the whole volume, and between the coefficients.
#include <gmock/gmock.h>

#include <numeric>

#include "host/analysis/charges/fluctuations.hpp"
#include "host/analysis/error_targets.hpp"
#include "host/analysis/imaginary/density_data.hpp"
#include "host/analysis/taylor/partition_function.hpp"
#include "host/analysis/windows/window_results.hpp"
#include "host/analysis/windows/windowed_ensemble.hpp"
#include "host/products/box_moments.hpp"
#include "host/products/products.hpp"
#include "tests/host/analysis/local_models.hpp"

namespace fugacity::synthetic {
namespace {

using testing::Contains;
using testing::HasSubstr;

EnsembleResult with_window(const std::vector<Measurement>& chain, const std::string& window,
                           AnalysisOptions options = {}) {
  options.windows.window = window;
  return analyze(chain, options).front();
}

const CoefficientWindows& windows_of(const EnsembleResult& result, std::string_view name) {
  return result.windows.coefficients.at(std::string(name));
}

std::vector<Measurement> local_chain(const LocalModel& model, int configurations, bool keeps_densities = false) {
  Random random(configurations);
  return model.draw(random, configurations, keeps_densities);
}

/// Its windows reach 6, and along x and y they end in the whole axis.
const LocalModel kOblong{.gases = {{.length = 0.5, .density = 0.01}}, .extents = {8, 6, 12, 4}, .order = 4};

TEST(TraceAlgebra, CountsPartitionsAndInvertsItsExponential) {
  EXPECT_EQ(TraceAlgebra(8, 1, 2).size(), 1 + 2 + 5 + 11 + 22);
  EXPECT_EQ(TraceAlgebra(4, 2, 1).size(), 1 + 2 + 5 + 10 + 20);
  const TraceAlgebra algebra(6, 2, 1);
  Random random(1);
  Polynomial p = markov_history(random, algebra.size(), 0);
  p[0] = 0;
  const Polynomial z = algebra.exponential(p);
  EXPECT_THAT(algebra.logarithm(z), testing::Pointwise(testing::DoubleNear(1e-10), p));
  for (double& term : p) term *= 2;
  EXPECT_THAT(algebra.product(z, z), testing::Pointwise(testing::DoubleNear(1e-10), algebra.exponential(p)));
}

/// Whether the sites fit into a cube of this side. An axis of fewer than twice as many sites sets no bound.
bool fit_into(const Extents& extents, const std::array<int, 3>& sites, int side) {
  for (int axis = 0; axis < 3; ++axis) {
    const int length = extents[axis];
    const auto begins_cube = [&](int first) {
      return std::ranges::all_of(sites, [&](int site) {
        return (site / extents.stride(axis) % length - first / extents.stride(axis) % length + length) % length < side;
      });
    };
    if (2 * side <= length && std::ranges::none_of(sites, begins_cube)) return false;
  }
  return true;
}

TEST(Windows, HoldExactlyTheSetsOfPointsThatFit) {
  const LocalModel model{.gases = {{.density = 0.2}}, .extents = {4, 6, 8, 4}, .order = 4, .noise = 0.3};
  const std::vector<Measurement> chain = local_chain(model, 2, true);
  const int sites = model.extents.spatial_volume();
  const WindowCumulants cumulants(chain, 4);
  const Monomial d1 = Monomial::of(Flavour::light, 1);
  const int term = cumulants.algebra().find(d1 * d1 * Monomial::of(Flavour::light, 2)).value();
  const double mean = (chain[0].boxes.value().centres[1] + chain[1].boxes.value().centres[1]) / 2;

  // Half of the mean over distinct replicas of d_1(x) d_1(y) (d_2(z) - mean).
  std::array<double, 5> expected{};
  for (int x = 0; x < sites; ++x) {
    for (int y = 0; y < x + 1; ++y) {
      std::array<double, 2> pairs{};
      for (int c = 0; c < 2; ++c) {
        const auto& replicas = chain[c].tiers[0].densities;
        for (int i = 0; i < 16; ++i)
          pairs[c] += i / 4 == i % 4 ? 0 : (x == y ? 0.5 : 1) * replicas[i / 4][x] * replicas[i % 4][y] / 12;
      }
      for (int z = 0; z < sites; ++z) {
        double product = 0;
        for (int c = 0; c < 2; ++c) {
          const auto& replicas = chain[c].tiers[1].densities;
          product += pairs[c] * (0.5 * replicas[0][z] + 0.5 * replicas[1][z] - mean) / 2;
        }
        for (int side = 4; side >= 1 && fit_into(model.extents, {x, y, z}, side); --side) expected[side] += product;
      }
    }
  }
  const CumulantTable table = cumulants.without({});
  for (int side = 1; side <= 4; ++side) EXPECT_NEAR(table[side][term], expected[side], 1e-8) << side;
  EXPECT_GT(std::abs(expected[4] - expected[3]), 1e-2);
}

TEST(Windows, SplitTheWholeVolumesSeriesIntoItsTermsForEveryFlavourAndTheta) {
  Random random(2);
  for (const double theta : {0.0, 0.3}) {
    for (const bool is_quenched : {false, true}) {
      const LocalModel model{.gases = {{.density = 0.1}}, .extents = {4, 4, 4, 4}, .order = 8};
      std::vector<Measurement> chain = model.draw(random, 5, true);
      for (Measurement& own : chain) {
        own.quark.imaginary_mu = theta;
        own.quark.kappa_strange = 0.12;
        own.quark.is_strange_quenched = is_quenched;
        own.strange_tiers = model.draw(random, 1, true).front().tiers;
        for (Tier& tier : own.strange_tiers) std::tie(tier.flavour, tier.flavours) = std::pair(Flavour::strange, 1);
        own.boxes = box_moments(own, 8);
      }
      const WindowedEnsemble windowed(chain, std::array{5}, 8);
      // The empty window takes all products away, and leaves the means of the traces.
      const auto expect_means = [&]<class S>(BasicPartitionFunction<S> z, const auto& tiers_of) {
        z.cut_by(windowed.cut<S>(fixed_windows(windowed.cumulants(), 0)));
        S means(8);
        for (const Measurement& own : chain) {
          for (const Tier& tier : std::invoke(tiers_of, own)) means += tier_mean<S>(tier, 8);
        }
        means *= 0.2;
        if (theta == 0) means = even_part(means);
        const auto found = z.estimate(
            std::array{5}, [](const S& ln_z) { return std::vector(ln_z.terms().begin(), ln_z.terms().end()); });
        for (std::size_t k = 0; k < found.size(); ++k) EXPECT_NEAR(found[k].value, means.terms()[k], 1e-7) << k;
      };
      expect_means(PartitionFunction(chain, 8), &Measurement::dynamical_tiers);
      expect_means(FlavourPartitionFunction(chain, 8), &Measurement::all_tiers);
    }
  }
}

TEST(Windows, RecoverAGasOnAnOblongLatticeAndGain) {
  const EnsembleResult result = with_window(local_chain(kOblong, 300), "auto");
  EXPECT_NEAR(result.windows.correlation_length, 0.5, 0.1);
  for (const auto& [coefficient, estimate, budget] : result.coefficients) {
    EXPECT_NEAR(estimate.value, kOblong.coefficient(coefficient.name), 3.5 * estimate.error.value())
        << coefficient.name;
    EXPECT_THAT(windows_of(result, coefficient.name).flags, testing::IsEmpty());
  }
  const CoefficientWindows& c4 = windows_of(result, "c4");
  EXPECT_GT(c4.whole_volume.error, 2 * coefficient_of(result, "c4").error.value());
  EXPECT_GT(c4.truncation, 0);
  EXPECT_EQ(c4.by_window.size(), 6);
}

TEST(Windows, AreTheSameInAllThatFollowsFromTheCoefficients) {
  const EnsembleResult result = with_window(local_chain(kOblong, 60), "auto", {.mus = {0.5}});
  const Estimate c4 = coefficient_of(result, "c4");
  ASSERT_GT(std::abs(c4.value - windows_of(result, "c4").whole_volume.value), 1e-4);
  const auto value = [&](const char* name) { return coefficient_of(result, name).value; };
  EXPECT_NEAR(24 * c4.value, 2 * value("chi_u4d0") + 8 * value("chi_u3d1") + 6 * value("chi_u2d2"), 1e-10);
  EXPECT_NEAR(result.taylor.points.at(0).delta_p.value, value("c2") / 4 + c4.value / 16, 1e-10);
  const Estimate baryon = result.fluctuations.by_charge.at({4, 0, 0});
  EXPECT_NEAR(81 * baryon.value, 24 * c4.value, 1e-10);
  EXPECT_NEAR(81 * baryon.error.value(), 24 * c4.error.value(), 1e-8);
}

TEST(Windows, OffEqualsMeasurementsWithoutDensities) {
  std::vector<Measurement> chain = local_chain(kOblong, 40);
  const EnsembleResult automatic = with_window(chain, "auto");
  const EnsembleResult off = with_window(chain, "off");
  const EnsembleResult fixed = with_window(chain, "3");
  EXPECT_THAT(fixed.notes, Contains(HasSubstr("the window is fixed at 3")));
  for (const char* const bad : {"7", "0", "-1", "2.5", "on", ""})
    EXPECT_THROW(with_window(chain, bad), InputError) << bad;
  for (Measurement& own : chain) own.boxes.reset();
  for (const auto& [coefficient, estimate, budget] : with_window(chain, "auto").coefficients) {
    const CoefficientWindows& windows = windows_of(automatic, coefficient.name);
    for (const Estimate& same : {coefficient_of(off, coefficient.name), windows.whole_volume}) {
      EXPECT_EQ(same.value, estimate.value);
      EXPECT_EQ(same.error, estimate.error);
    }
    EXPECT_EQ(windows.by_window.at(2).value, coefficient_of(fixed, coefficient.name).value);
  }
}

TEST(Windows, UseBothKindsOfMeasurementsAndSaySo) {
  std::vector<Measurement> chain = local_chain(kOblong, 300);
  const EnsembleResult later_half = with_window({chain.begin() + 150, chain.end()}, "auto");
  for (Measurement& own : std::span(chain).first(150)) own.boxes.reset();
  const EnsembleResult mixed = with_window(chain, "auto");
  EXPECT_THAT(mixed.notes, Contains(HasSubstr("only 150 configurations have densities: terms with a window")));
  EXPECT_NEAR(coefficient_of(mixed, "c2_isospin").value, coefficient_of(with_window(chain, "off"), "c2_isospin").value,
              1e-14);
  const Estimate c4 = coefficient_of(mixed, "c4");
  EXPECT_NEAR(c4.value, kOblong.coefficient("c4"), 3 * c4.error.value());
  EXPECT_NEAR(c4.error.value() / coefficient_of(later_half, "c4").error.value(), 1, 0.3);

  for (Measurement& own : std::span(chain).first(290)) own.boxes.reset();
  const EnsembleResult few = with_window(chain, "auto");
  EXPECT_THAT(few.notes, Contains(HasSubstr("too few for honest errors")));
  EXPECT_EQ(coefficient_of(few, "c4").value, windows_of(mixed, "c4").whole_volume.value);
}

TEST(Windows, GiveWayToTheWholeVolumeIfCorrelationsAreLong) {
  const LocalModel model{.gases = {{.length = 4, .density = 0.01}}, .extents = {8, 8, 8, 4}, .order = 4, .noise = 0.01};
  const EnsembleResult result = with_window(local_chain(model, 100), "auto");
  EXPECT_THAT(windows_of(result, "c4").flags, Contains("long_range"));
  EXPECT_EQ(coefficient_of(result, "c4").value, windows_of(result, "c4").whole_volume.value);
  EXPECT_THAT(result.notes, Contains(HasSubstr("too long for windows")));
}

TEST(Windows, FlagAWholeVolumeThatDisagrees) {
  std::vector<Measurement> chain = local_chain(kOblong, 200);
  // A fluctuation of the sums that no window holds.
  Random random(3);
  const std::vector<double> hidden = markov_history(random, 200, 0);
  for (std::size_t i = 0; i < chain.size(); ++i) {
    for (Traces& replica : chain[i].tiers[0].replicas) replica[0] += 8 * hidden[i];
  }
  const EnsembleResult result = with_window(chain, "auto");
  EXPECT_THAT(windows_of(result, "c2").flags, Contains("disagreement"));
  EXPECT_THAT(windows_of(result, "c2_isospin").flags, testing::IsEmpty());
  EXPECT_THAT(result.notes, Contains(HasSubstr("disagree by more than three errors in c2")));
}

TEST(Windows, ForeseeTheErrorOfALongerChain) {
  const LocalModel model{.gases = {{.length = 0.7, .density = 0.004}}, .extents = {12, 12, 12, 4}, .order = 4};
  const std::vector<Measurement> chain = local_chain(model, 1600);
  const double reached = coefficient_of(with_window(chain, "auto"), "c4").error.value();
  double log_factor = 0;
  for (auto first = chain.begin(); first != chain.end(); first += 200)
    log_factor += std::log(length_factor(with_window({first, first + 200}, "auto"), {"c4", reached}).value()) / 8;
  EXPECT_NEAR(log_factor, std::log(8), 0.5);

  const CoefficientWindows slow{.whole_volume = {}, .by_window = {}, .flags = {}, .error_forecast = {0.8, 0.8, 0.4}};
  EXPECT_DOUBLE_EQ(slow.lengthening_for(2), 0.25);
  EXPECT_DOUBLE_EQ(slow.lengthening_for(0.8), 2);
  EXPECT_DOUBLE_EQ(slow.lengthening_for(0.4), 8);
  EXPECT_DOUBLE_EQ(slow.lengthening_for(0.2), 32);
}

TEST(Windows, ShowASlowModeThatTheWholeVolumeHides) {
  const LocalModel model{
      .gases = {{.length = 0.5, .density = 0.01}}, .extents = {8, 8, 8, 4}, .order = 2, .persistence = 0.97};
  std::vector<Measurement> chain = local_chain(model, 100);
  // White noise in the sums drowns the autocorrelation of the whole volume's c_2 and c_2^I.
  Random random(4);
  const std::vector<double> white = markov_history(random, 200, 0);
  for (std::size_t i = 0; i < chain.size(); ++i) {
    for (Traces& replica : chain[i].tiers[0].replicas) replica[0] += 100 * white[i];
    for (Traces& replica : chain[i].tiers[1].replicas) replica[1] = 1e-3 * white[100 + i];
  }
  EXPECT_EQ(coefficient_of(with_window(chain, "off"), "c2").shortfall, 0);
  EXPECT_GT(coefficient_of(with_window(chain, "2"), "c2").shortfall, 0);
}

TEST(Windows, KeepTheirTruncationInAFitOverTheta) {
  // Four densities on one line, each with a truncation of 5 % and hardly any other error.
  std::vector<EnsembleResult> results(4);
  MuFamily family;
  for (EnsembleResult& result : results) {
    const double theta = result.parameters.quark.imaginary_mu = 0.1 * static_cast<double>(family.ensembles.size() + 1);
    result.coefficients = {{density_coefficients({}, 1).front(), {2 * theta, std::hypot(0.1 * theta, 1e-4)}, {}}};
    result.correlations = {{1}};
    result.correlation_bins = 1000;
    CoefficientWindows& own = result.windows.coefficients["density"];
    own.tail = 2 * (own.truncation = 0.1 * theta);
    family.ensembles.push_back(&result);
  }
  const CorrelatedFit fit = DensityData(family, 1).fit(PressureForm::polynomial, {1}).value();
  const Estimate slope = fit.estimate([](auto parameters) { return std::vector{parameters[0]}; }).at(0);
  EXPECT_NEAR(slope.error.value() / slope.value, 0.05, 0.001);
}

// The noise alone is the scatter between analyses of the same gauge fields.
TEST(Windows, KnowTheShareOfTheNoise) {
  LocalModel model{.gases = {{.length = 0.5, .density = 0.2}}, .extents = {8, 8, 8, 4}, .order = 4, .noise = 0.6};
  std::map<std::string, std::vector<double>> values;
  std::map<std::string, std::vector<double>> claimed;
  for (model.noise_seed = 0; model.noise_seed < 30; ++model.noise_seed) {
    const EnsembleResult result = with_window(local_chain(model, 100), "3");
    for (const char* const name : {"c2", "c4", "c4_isospin"}) {
      values[name].push_back(coefficient_of(result, name).value);
      claimed[name].push_back(coefficient(result, name).budget.value().noise);
    }
  }
  for (const auto& [name, own] : values)
    EXPECT_NEAR(std::log(standard_deviation(own) / root_mean_square(claimed[name])), 0, 0.45) << name;
}

}  // namespace
}  // namespace fugacity::synthetic
