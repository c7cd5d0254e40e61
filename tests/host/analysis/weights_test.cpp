// Reweighting factors reach every result, give back known coefficients, and leave honest errors.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <iterator>
#include <map>
#include <random>
#include <string>
#include <tuple>
#include <utility>
#include <variant>
#include <vector>

#include "host/analysis/gaussian/reweighting.hpp"
#include "host/analysis/samples.hpp"
#include "host/campaign/stored_histories.hpp"
#include "host/output/presenters.hpp"
#include "tests/host/analysis/coverage.hpp"
#include "tests/host/analysis/local_models.hpp"
#include "tests/host/analysis/physical_models.hpp"

namespace fugacity::synthetic {
namespace {

/// The options with these weights for the configurations of one chain.
AnalysisOptions with_weights(AnalysisOptions options, const std::vector<Measurement>& chain,
                             const std::vector<double>& weights) {
  ChainFactors& factors = options.weights.emplace_back();
  for (std::size_t i = 0; i < chain.size(); ++i) {
    const int sign = static_cast<int>(weights[i] > 0) - static_cast<int>(weights[i] < 0);
    factors.by_number[chain[i].position.value().trajectory] = {sign == 0 ? 0 : std::log(std::abs(weights[i])), sign};
  }
  return options;
}

bool has_note(const EnsembleResult& result, Code code) {
  return std::ranges::count(result.notes.all(), code, &Diagnostic::code) > 0;
}

/// Every estimate that is shown of an ensemble, by its table, row and column. Those of the sampling, and the
/// repeats beside the paper, are left out.
std::map<std::string, Estimate> shown_estimates(const EnsembleResult& result) {
  std::map<std::string, Estimate> all;
  for (const ResultTable& table : present(result).tables) {
    if (table.name == "autocorrelation" || table.name == "paper" || table.name == "weights") continue;
    for (std::size_t row = 0; row < table.rows.size(); ++row) {
      for (const Cell& cell : table.rows[row]) {
        if (const auto* const estimate = std::get_if<Estimate>(&cell.content))
          all[fmt::format("{} {} {}", table.name, row, cell.key)] = *estimate;
      }
    }
  }
  return all;
}

std::vector<Measurement> as_one_chain(std::vector<Measurement> fields) {
  for (int i = 0; i < std::ssize(fields); ++i) fields[i].position = ChainPosition{1, i + 1};
  return fields;
}

std::vector<Measurement> shipped_chain(const std::string& pack) {
  const std::filesystem::path file = FUGACITY_DATA_DIR "/measurements/" + pack;
  return as_one_chain(HistorySearch().read_measurements({&file, 1}));
}

/// Options that leave nothing to be chosen by the errors, but for the weights of fits.
AnalysisOptions without_choices(const std::string& window) {
  AnalysisOptions options{.bin_size = 1, .mus = {0.2, 0.6}, .bias_correction = false};
  options.windows.window = window;
  options.potential = {2, {1.4, 4}};
  return options;
}

/// 100 fields of 16³×4 at β = 2.40. With negative weights the shift of β is not that of repeated configurations, since
/// it follows their moduli. Its bound of 0.2 errors holds for this chain, but the shipped one at that β has 0.45.
constexpr const char* kHotChain = "../../tests/host/analysis/hot_chain.h5";

class RealEnsembles : public testing::TestWithParam<std::tuple<std::pair<const char*, const char*>, bool>> {};
INSTANTIATE_TEST_SUITE_P(
    Weights, RealEnsembles,
    testing::Combine(testing::Values(std::pair{kHotChain, "off"}, std::pair{kHotChain, "5"},
                                     std::pair{"imaginary_mu/16x16x16x4_b2.4_k0.133395_theta0.3.h5", "off"},
                                     std::pair{"cold/12x12x12x24_b1.85_k0.14019.h5", "off"}),
                     testing::Bool()));

// A weight of 2 is the same as a configuration that occurs twice, and a weight of -1 takes an occurrence away.
TEST_P(RealEnsembles, WholeWeightsEqualRepeatedConfigurationsInEveryResult) {
  const auto& [pack_and_window, has_negative] = GetParam();
  const std::vector<Measurement> fields = shipped_chain(pack_and_window.first);
  std::vector<Measurement> repeated;
  std::vector<Measurement> weighted;
  std::vector<double> weights;
  Random random(5);
  for (const Measurement& field : fields) {
    const int count = static_cast<int>(random() % 4);
    const bool is_split = random() % 8 == 0 && has_negative;
    repeated.insert(repeated.end(), count, field);
    weighted.insert(weighted.end(), is_split ? 2 : 1, field);
    weights.push_back(is_split ? count + 1 : count);
    if (is_split) weights.push_back(-1);
  }
  weighted = as_one_chain(weighted);
  const AnalysisOptions options = without_choices(pack_and_window.second);
  const auto expected = shown_estimates(analyze(as_one_chain(repeated), options).at(0));
  const auto found = shown_estimates(analyze(weighted, with_weights(options, weighted, weights)).at(0));
  const auto unweighted = shown_estimates(analyze(weighted, options).at(0));

  // The squared distances of the weighted and of the unweighted results, in errors, and their number.
  std::map<std::string, std::array<double, 3>> squares;
  int exact = 0;
  for (const auto& [name, estimate] : expected) {
    if (!(estimate.error > 0.0) || !found.contains(name) || !found.at(name).error) continue;
    const double error = estimate.error.value_or(0);
    const double distance = (found.at(name).value - estimate.value) / error;
    // Fits weigh their points by errors, and variances have the factor n / (n - 1) with the effective n.
    const std::string table = name.substr(0, name.find(' '));
    const bool is_fit = table == "screening" || table == "mesons" || table.starts_with("potential");
    if (!is_fit && !name.ends_with("susceptibility") && !name.ends_with("disconnected")) {
      // The shift of β evens out the moduli of the weights.
      const bool follows_shift =
          has_negative && (name.ends_with("beta_shift") || name.ends_with("t_over_tpc") || table == "reweighting");
      EXPECT_NEAR(distance, 0, follows_shift ? 0.2 : 1e-3) << name;
      ++exact;
    } else if (unweighted.contains(name) && unweighted.at(name).error) {
      const std::string kind = is_fit ? table : "variances";
      ++squares[kind][2];
      squares[kind][0] += distance * distance;
      squares[kind][1] += std::pow((unweighted.at(name).value - estimate.value) / error, 2);
    }
  }
  EXPECT_GT(exact, 30);
  // Weights that cancel enlarge the errors, so that the fits then weigh their points differently.
  for (const auto& [kind, own] : squares) EXPECT_LT(own[0], has_negative ? own[2] / 4 : own[1] / 4) << kind;
}

TEST(Weights, OfEitherSignGiveTheShiftOfBetaWithTheLeastScatter) {
  Random random(4);
  std::normal_distribution normal;
  std::vector<double> action;
  std::vector<double> logarithms;
  std::vector<double> weights;
  for (int i = 0; i < 200; ++i) {
    action.push_back(normal(random));
    logarithms.push_back(0.7 * action.back() + 0.4 * normal(random));
    weights.push_back(i % 8 == 0 ? -1 : 1 + i % 3);
  }
  const SampleWeights prior(weights);
  const std::vector<double> z = StandardForm(action, prior).values;
  const auto scatter = [&](double tilt) {
    std::vector<double> x;
    for (std::size_t i = 0; i < z.size(); ++i) x.push_back(std::exp(logarithms[i] + tilt * z[i]));
    const double mean = prior.mean(x);
    double sum = 0;
    for (std::size_t i = 0; i < z.size(); ++i) sum += std::abs(weights[i]) * std::pow(x[i] / mean - 1, 2);
    return sum;
  };
  const double tilt = flattening_tilt(logarithms, z, prior);
  for (const double step : {-0.1, -1e-3, 1e-3, 0.1}) EXPECT_LT(scatter(tilt), scatter(tilt + step)) << step;
}

// The choice of windows and the resummation follow the errors, so here foreign fields get the weight 0.
TEST(Weights, KeepFieldsOfWeightZeroOutOfWindowsAndResummation) {
  const LocalModel model{.gases = {{.length = 0.5}}, .extents = {12, 12, 12, 4}, .order = 4, .has_ratios = true};
  LocalModel foreign = model;
  foreign.gases.front().density *= 30;
  Random random(3);
  const std::vector<Measurement> clean = model.draw(random, 100);
  std::vector<Measurement> mixed = clean;
  std::ranges::move(foreign.draw(random, 4), std::back_inserter(mixed));
  mixed = as_one_chain(mixed);
  std::vector<double> weights(clean.size(), 7);
  weights.resize(mixed.size());

  const AnalysisOptions options{.mus = {0.6}};
  const EnsembleResult expected = analyze(clean, options).at(0);
  const EnsembleResult found = analyze(mixed, with_weights(options, mixed, weights)).at(0);
  const auto expect_same = [](const Estimate& one, const Estimate& other) {
    EXPECT_NEAR(one.value, other.value, 0.05 * other.error.value());
    EXPECT_NEAR(one.error.value() / other.error.value(), 1, 0.25);
  };
  ASSERT_LT(expected.windows.coefficients.at("c4").window, 12);
  expect_same(found.windows.resummed.at(0).remainder, expected.windows.resummed.at(0).remainder);
  expect_same(found.windows.resummed.at(0).chi_q, expected.windows.resummed.at(0).chi_q);
  for (const char* const name : {"c2", "c4"}) {
    expect_same(coefficient_of(found, name), coefficient_of(expected, name));
    expect_same(found.windows.coefficients.at(name).whole_volume, expected.windows.coefficients.at(name).whole_volume);
    EXPECT_NEAR(coefficient(found, name).budget.value().noise / coefficient(expected, name).budget.value().noise, 1,
                0.25);
  }
}

TEST(Weights, ThatAreEqualChangeNoBit) {
  const std::vector<Measurement> chain = shipped_chain("windows/16x16x16x4_b2.4_k0.133395.h5");
  const AnalysisOptions options{.mus = {0.4}};
  const auto expected = shown_estimates(analyze(chain, options).at(0));
  const auto found =
      shown_estimates(analyze(chain, with_weights(options, chain, std::vector(chain.size(), 1e-200))).at(0));
  ASSERT_EQ(found.size(), expected.size());
  for (const auto& [name, estimate] : expected) {
    if (!estimate.error) continue;
    EXPECT_EQ(found.at(name).value, estimate.value) << name;
    EXPECT_NEAR(found.at(name).error.value(), *estimate.error, 1e-9 * *estimate.error) << name;
  }
}

TEST(Weights, GiveTheEffectiveSampleSizeAndSamplesWithTheWeightedMean) {
  Random random(1);
  const std::vector<Measurement> chain = kMeasuredModels[2].draw(random, 200, 1);
  std::vector<double> weights;
  for (int i = 0; i < 100; ++i) weights.insert(weights.end(), {1, 3});
  const EnsembleResult result = analyze(chain, with_weights({.keeps_samples = true}, chain, weights)).at(0);
  EXPECT_NEAR(result.reweighting.weights.effective_samples(200), 160, 1e-9);
  EXPECT_FALSE(has_note(result, Code::few_effective_samples));
  const fugacity::Samples samples = samples_of(result);
  EXPECT_NEAR(mean(samples.histories.at("plaquette")), result.plaquette.value, 1e-14);
  EXPECT_NEAR(mean(samples.jackknife.at("plaquette")), result.plaquette.value, 0.01 * result.plaquette.error.value());
}

TEST(Weights, OfAnyRangeGiveADoubtAndNoHonestLookingError) {
  Random random(2);
  const std::vector<Measurement> chain = as_one_chain(shipped_chain("windows/16x16x16x4_b2.4_k0.133395.h5"));
  for (const double width : {3.0, 30.0, 1e4}) {
    AnalysisOptions options{.mus = {0.4}, .weights = {{}}};
    for (int n = 1; n <= std::ssize(chain); ++n)
      options.weights[0].by_number[n] = {1e5 + width * std::normal_distribution()(random)};
    const EnsembleResult result = analyze(chain, options).at(0);
    EXPECT_TRUE(has_note(result, Code::few_effective_samples)) << width;
    EXPECT_NEAR(result.plaquette.value, chain[0].gauge.plaquette, 0.01);
    EXPECT_GT(result.shortfall, 1);
  }
}

TEST(Weights, ThatAreNegativeRefuseThePapersFitOfThePhase) {
  Random random(2);
  const std::vector<Measurement> chain = kMeasuredModels[2].draw(random, 20, 1);
  std::vector<double> weights(20, 1);
  weights[3] = -1;
  EXPECT_THROW(analyze(chain, with_weights({.mus = {0.5}, .phase_ansatz = PhaseAnsatz::paper}, chain, weights)),
               InputError);
}

/// A factor of mean 1, as from a stochastic estimate. It is negative in 3 % of the cases.
double noise_factor(Random& random) {
  return std::exp(0.3 * std::normal_distribution()(random)) * (random() % 100 < 3 ? -1 : 1);
}

// The weights exp(Δβ 6 N_site P) move the ensemble to another β, where its results are known.
TEST(CoverageOfWeights, HoldsOnTheWholeVolumeWithAndWithoutControlVariates) {
  constexpr double kShift = 0.6 / TraceModel::kActionWidth;
  constexpr double kMu = 0.2;
  const TraceModel& model = kMeasuredModels[2];
  std::map<std::string, Coverage> all;
  Coverage unweighted;
  for (int seed = 0; seed < 100 * coverage_factor(); ++seed) {
    Random random(seed);
    AnalysisOptions options{.mus = {kMu}};
    const std::vector<Measurement> chain = model.draw(random, 400, 1, 4, &options.trajectories);
    std::vector<double> weights;
    for (const Measurement& m : chain) {
      const double action = 6.0 * m.extents.volume() * GaugeAction{}.c0() * (m.gauge.plaquette - 0.6);
      weights.push_back(std::exp(kShift * action) * noise_factor(random));
    }
    const double c2 = model.pressure(2, 0, kShift) / 2;
    const EnsembleResult result = analyze(chain, with_weights(options, chain, weights)).at(0);
    const auto add = [&](const std::string& name, const Estimate& estimate, double truth, bool has_flags = false) {
      all[name].add(estimate, truth, has_flags || estimate.shortfall > 0);
    };
    ASSERT_TRUE(result.has_control_variates);
    add("c2 with control variates", coefficient_of(result, "c2"), c2);
    add("plaquette", result.plaquette,
        0.6 + kShift * std::pow(TraceModel::kActionWidth, 2) / (6.0 * chain[0].extents.volume() * GaugeAction{}.c0()));
    add("Polyakov susceptibility", result.polyakov_susceptibility, TraceModel::kLoopSusceptibility);
    const Reweighted& gaussian = result.gaussian.at(0).unshifted;
    add("Gaussian delta p", gaussian.delta_p, model.pressure(0, kMu, kShift), !gaussian.flags.empty());

    const EnsembleResult plain = analyze(chain, with_weights({}, chain, weights)).at(0);
    add("c2", coefficient_of(plain, "c2"), c2);
    add("c4", coefficient_of(plain, "c4"),
        model.coefficient("c4") + (model.pressure(4, kMu, kShift) - model.pressure(4, kMu)) / 24);
    unweighted.add(coefficient_of(analyze(chain, {}).at(0), "c2"), c2);
  }
  for (const auto& [name, own] : all) {
    own.expect_honest(name, coverage_factor() < 5 ? 2 : 0, 0.78);
    EXPECT_GT(own.given, own.trials / 2) << name;
  }
  EXPECT_LT(unweighted.within_one / unweighted.given, 0.2);
}

// Each site holds a source by itself, so the ratio of the probabilities at two densities follows from their number.
TEST(CoverageOfWeights, HoldsWithWindows) {
  const LocalModel wanted{.gases = {{.length = 0.5}}, .order = 4, .persistence = 1.0 / 3};
  LocalModel drawn = wanted;
  const double density = wanted.gases[0].density;
  const double drawn_density = drawn.gases[0].density = 1.25 * density;
  const double per_source = std::log(density / (1 - density) * (1 - drawn_density) / drawn_density);
  std::map<std::string, Coverage> all;
  Coverage unweighted;
  int windows = 0;
  for (int seed = 0; seed < 30 * coverage_factor(); ++seed) {
    Random random(seed);
    std::vector<int> sources;
    const std::vector<Measurement> chain = drawn.draw(random, 100, false, &sources);
    std::vector<double> weights;
    for (const int count : sources) weights.push_back(std::exp(per_source * count) * noise_factor(random));
    const EnsembleResult result = analyze(chain, with_weights({}, chain, weights)).at(0);
    for (const std::string name : {"c2", "c4"}) {
      const Estimate estimate = coefficient_of(result, name);
      all[name].add(estimate, wanted.coefficient(name),
                    estimate.shortfall > 0 || !result.windows.coefficients.at(name).flags.empty());
    }
    windows += result.windows.coefficients.at("c4").window < 16 ? 1 : 0;
    unweighted.add(coefficient_of(analyze(chain, {}).at(0), "c4"), wanted.coefficient("c4"));
  }
  for (const auto& [name, own] : all) {
    own.expect_honest(name + " with windows", coverage_factor() < 5 ? 2 : 0, 0.85);
    EXPECT_GT(own.given, own.trials / 2) << name;
  }
  EXPECT_GT(windows, 0.8 * unweighted.trials);
  EXPECT_LT(unweighted.within_one / unweighted.given, 0.3);
}

}  // namespace
}  // namespace fugacity::synthetic
