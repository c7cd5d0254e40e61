// How often results lie within one error of the truth, and beyond three, on chains as short as users have them.
// Each test prints its figures. FUGACITY_COVERAGE_FACTOR=10 repeats it with ten times the seeds.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "host/analysis/error_targets.hpp"
#include "tests/host/analysis/coverage.hpp"
#include "tests/host/analysis/physical_models.hpp"

namespace fugacity::synthetic {
namespace {

/// Analyses `seeds` ensembles and visits each result. They go in batches, told apart by β, to read the tables seldom.
void for_each_seed(int seeds, const std::function<std::vector<Measurement>(Random&, AnalysisOptions&)>& draw,
                   const std::function<void(const EnsembleResult&)>& visit, int stream = 0) {
  constexpr int kBatch = 50;
  seeds *= coverage_factor();
  for (int first = 0; first < seeds; first += kBatch) {
    AnalysisOptions options;
    std::vector<Measurement> batch;
    for (int seed = first; seed < std::min(first + kBatch, seeds); ++seed) {
      Random random(seed + (std::uint64_t{1} << 32) * stream);
      AnalysisOptions own;
      for (Measurement& m : draw(random, own)) {
        m.beta = 3 + seed;
        m.position.value().chain_id = seed;
        batch.push_back(std::move(m));
      }
      options.mus = own.mus;
      options.control_variates = own.control_variates;
      for (auto& [chain, history] : own.trajectories) options.trajectories[seed] = std::move(history);
    }
    for (const EnsembleResult& result : analyze(std::move(batch), options)) visit(result);
  }
}

class Chains : public testing::TestWithParam<std::tuple<int, int>> {
 protected:
  const int configurations = std::get<0>(GetParam());
  const int tau = std::get<1>(GetParam());
};
INSTANTIATE_TEST_SUITE_P(Coverage, Chains, testing::Combine(testing::Values(40, 60, 500), testing::Values(1, 2)));

constexpr std::array kFourCoefficients{"c2", "c4", "c2_isospin", "c4_isospin"};

// No flag excuses a coefficient. The bounds hold as they stand for the three ensembles together.
TEST_P(Chains, OfTheCoefficients) {
  std::map<std::string, Coverage> together;
  for (const TraceModel& model : kMeasuredModels) {
    std::map<std::string, Coverage> own;
    for_each_seed(
        configurations < 100 ? 1500 : 400,
        [&](Random& random, auto&) { return model.draw(random, configurations, tau); },
        [&](const EnsembleResult& result) {
          for (const char* const name : kFourCoefficients) {
            for (Coverage* const coverage : {&own[name], &together[name]}) {
              coverage->add(coefficient(result, name).estimate, model.coefficient(name));
            }
          }
          const Estimate& chi = result.polyakov_susceptibility;
          together["chi_L"].add(chi, TraceModel::kLoopSusceptibility, chi.shortfall > 0);
        },
        static_cast<int>(&model - kMeasuredModels.data()));
    for (const auto& [name, coverage] : own) {
      coverage.expect_honest(name + " " + model.name, 3);
      EXPECT_NEAR(coverage.bias(), 0, 0.08 + 3 / std::sqrt(coverage.given)) << name;
    }
  }
  for (const auto& [name, coverage] : together) coverage.expect_honest(name);
  // A variance of n independent values has the mean pull -√(2/n). c_4 follows it, but for its other terms.
  const double squares_correlation = std::pow(correlation_for(tau), 2);
  const double independent = configurations * (1 - squares_correlation) / (1 + squares_correlation);
  const Coverage& c4 = together["c4"];
  EXPECT_NEAR(c4.mean_pull(), -std::sqrt(2 / independent), 0.05 + 3 / std::sqrt(c4.given));
}

TEST_P(Chains, OfTheScreeningFits) {
  std::map<std::string, Coverage> coverages;
  for_each_seed(
      configurations < 100 ? 200 : 100,
      [&](Random& random, auto&) {
        return screened_ensemble(random, configurations, 1, tau, {6, 73});
      },
      [&](const EnsembleResult& result) {
        for (const auto& [name, truth] : kTrueScreening) {
          const ScreeningFit fit = result.heavy_quarks.value().fit(3, name);
          coverages[name].add(fit.estimate, truth, !fit.remark.empty());
        }
      });
  for (const auto& [name, coverage] : coverages) {
    coverage.expect_honest(name, 3);
    EXPECT_TRUE(configurations < 100 || coverage.given > 0.9 * coverage.trials) << name;
  }
}

TEST_P(Chains, OfTheGaussianMethod) {
  const TraceModel& model = kMeasuredModels[1];
  std::map<std::string, Coverage> coverages;
  for_each_seed(
      100,
      [&](Random& random, AnalysisOptions& options) {
        options.mus = {0.3, 0.4, 0.6};
        return model.draw(random, configurations, tau);
      },
      [&](const EnsembleResult& result) {
        for (const GaussianPoint& point : result.gaussian) {
          for (const auto& [method, found, shift] : {std::tuple{"shifted", &point.shifted, model.best_shift(point.mu)},
                                                     {"unshifted", &point.unshifted, 0},
                                                     {"direct", &point.direct, 0}}) {
            const std::string name = fmt::format("{} at {}: ", method, point.mu);
            const bool flagged = !found->flags.empty();
            coverages[name + "delta_p"].add(found->delta_p, model.pressure(0, point.mu, shift), flagged);
            coverages[name + "chi_q"].add(found->chi_q, model.pressure(2, point.mu, shift), flagged);
          }
        }
      });
  for (const auto& [name, coverage] : coverages) coverage.expect_honest(name, 3);
  EXPECT_TRUE(configurations < 100 ||
              coverages["shifted at 0.3: chi_q"].given > 0.9 * coverages["shifted at 0.3: chi_q"].trials);
  EXPECT_EQ(coverages["shifted at 0.6: chi_q"].given, 0);
}

// Here v_0 is only a few errors from 0. A fit then finds a signal only if the signal came out too large.
TEST(Coverage, WeakScreeningSignalsAreFlagged) {
  std::map<std::string, Coverage> coverages;
  for_each_seed(
      100, [](Random& random, auto&) { return screened_ensemble(random, 500, 1, 2); },
      [&](const EnsembleResult& result) {
        for (const auto& [name, truth] : kTrueScreening) {
          const ScreeningFit fit = result.heavy_quarks.value().fit(3, name);
          coverages[name].add(fit.estimate, truth, !fit.remark.empty());
        }
      });
  for (const auto& [name, coverage] : coverages) EXPECT_LE(coverage.beyond_three, 0.03 * coverage.trials) << name;
}

TEST(Coverage, TheHistoryOfEveryTrajectoryMendsAShortChain) {
  const TraceModel& model = kMeasuredModels[2];
  // Of 100 configurations the first 20 are measured.
  const auto coverage_of_c2 = [&](bool with_history) {
    Coverage coverage;
    for_each_seed(
        1000,
        [&](Random& random, AnalysisOptions& options) {
          auto ensemble = model.draw(random, 100, 2, 5, with_history ? &options.trajectories : nullptr);
          ensemble.resize(20);
          return ensemble;
        },
        [&](const EnsembleResult& result) {
          EXPECT_EQ(result.trajectories, with_history ? 496 : 0);
          coverage.add(coefficient(result, "c2_isospin").estimate, model.coefficient("c2_isospin"));
        });
    return coverage;
  };
  const Coverage without = coverage_of_c2(false);
  const Coverage with = coverage_of_c2(true);
  EXPECT_GT(without.beyond_three, 3 * with.beyond_three);
  with.expect_honest("20 configurations of a long chain", 3);
}

TEST(Coverage, HoldsWithTheHistoryOfTheMeasuredChain) {
  const TraceModel& model = kMeasuredModels[1];
  std::map<std::string, Coverage> coverages;
  for_each_seed(
      1500,
      [&](Random& random, AnalysisOptions& options) { return model.draw(random, 40, 2, 5, &options.trajectories); },
      [&](const EnsembleResult& result) {
        for (const char* const name : kFourCoefficients) {
          coverages[name].add(coefficient(result, name).estimate, model.coefficient(name));
        }
      });
  for (const auto& [name, coverage] : coverages) coverage.expect_honest(name, 3);
}

// Every tenth trajectory is measured, and is nearly independent of the one before.
TEST(Coverage, ControlVariatesLowerTheScatterWithoutBiasAndTheErrorsFollow) {
  for (const auto& [model, configurations] :
       {std::pair{kMeasuredModels[0], 60}, {kMeasuredModels[0], 125}, {kMeasuredModels[2], 150}}) {
    std::array<std::map<std::string, Coverage>, 2> coverages;
    for (const bool controlled : {false, true}) {
      for_each_seed(
          400,
          [&, &model = model, count = configurations](Random& random, AnalysisOptions& options) {
            options.control_variates = controlled;
            return model.draw(random, count, 0.51, 10, &options.trajectories);
          },
          [&, &model = model](const EnsembleResult& result) {
            for (const char* const name : kFourCoefficients)
              coverages[controlled ? 1 : 0][name].add(coefficient(result, name).estimate, model.coefficient(name));
          });
    }
    for (const auto& [name, coverage] : coverages[1]) {
      const double gain = coverages[0][name].squares / coverage.squares;
      coverage.expect_honest(fmt::format("{} {} {}, gain {:.2f}", name, model.name, configurations, gain), 3);
      EXPECT_NEAR(coverage.bias(), 0, 3 / std::sqrt(coverage.given)) << name;
      EXPECT_GT(gain, name == "c2" ? 1.3 : 0.95) << name;
    }
  }
}

// A run that stopped at the first error below its target would report errors that are too small.
TEST(Coverage, HoldsAtTheEndOfARunInStages) {
  const TraceModel& model = kMeasuredModels[0];
  const std::array targets{ErrorTarget{"c2", 0.04}};
  Coverage coverage;
  double configurations = 0;
  for (int seed = 0; seed < 500; ++seed) {
    Random random(seed);
    const std::vector<Measurement> chain = model.draw(random, 1000, 1);
    EnsembleResult result;
    for (std::optional<int> length = 30; length; length = next_stage(result, targets, {30, *length}))
      result = analyze({chain.begin(), chain.begin() + std::min(*length, 1000)}, {.order = 2}).front();
    EXPECT_LE(coefficient(result, "c2").estimate.error, targets[0].error);
    configurations += result.configurations;
    coverage.add(coefficient(result, "c2").estimate, model.coefficient("c2"));
  }
  coverage.expect_honest("c2 after the last stage", 2);
  // c_2 holds -⟨θ²⟩ and its error grows with ⟨θ²⟩, so any length that follows from the error leaves a bias. With n
  // independent values of θ², whose 2 τ_int is 5/4 here, it is 2 √(2/n) errors.
  const double independent = configurations / coverage.trials / 1.25;
  fmt::print("{:.0f} configurations on average\n", 1.25 * independent);
  EXPECT_NEAR(coverage.bias(), 2 * std::sqrt(2 / independent), 3 / std::sqrt(coverage.given));
}

TEST(Coverage, ChainsThatAreTooShortSayHowLongTheyMustBe) {
  const TraceModel& model = kMeasuredModels[1];
  const auto share_flagged = [&](int configurations, double tau) {
    double flagged = 0;
    double all = 0;
    for_each_seed(
        200, [&](Random& random, auto&) { return model.draw(random, configurations, tau); },
        [&](const EnsembleResult& result) {
          ++all;
          if (result.shortfall == 0) return;
          ++flagged;
          EXPECT_GE(result.shortfall * configurations, 50 * result.tau_int.value());
          EXPECT_EQ(coefficient(result, "c4").estimate.shortfall, result.shortfall);
          EXPECT_EQ(result.taylor.radii.at(0).ratio.shortfall, result.shortfall);
          EXPECT_THAT(result.notes,
                      testing::Contains(testing::HasSubstr(fmt::format("{} times as long", result.shortfall))));
        });
    return flagged / all;
  };
  EXPECT_EQ(share_flagged(20, 2), 1);
  EXPECT_GT(share_flagged(60, 5), 0.9);
  EXPECT_LT(share_flagged(60, 1), 0.05);
}

}  // namespace
}  // namespace fugacity::synthetic
