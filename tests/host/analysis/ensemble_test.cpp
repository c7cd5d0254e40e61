#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "tests/host/analysis/synthetic.hpp"

namespace fugacity::synthetic {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

std::vector<Measurement> short_chain(int length, int order = 4, int first_replicas = 4, int rest_replicas = 2) {
  Random random(6);
  return noisy_ensemble(random, gauge_traces(random, length, order, 1.0), {first_replicas, 1.0, rest_replicas, 1.0});
}

std::string names_in(const Ensemble& ensemble) {
  std::string names;
  for (const Measurement& entry : ensemble.configurations) names += entry.field_file + " ";
  return names;
}

std::string refusal(std::vector<Measurement> measurements, const AnalysisOptions& options = {}) {
  try {
    analyze(std::move(measurements), options);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

TEST(Ensembles, DifferInAnyParameterButNotByRounding) {
  std::vector<Measurement> all = short_chain(7);
  all[0].beta = 2.5;
  all[1].beta.reset();
  all[2].quark.kappa += 1e-6;
  all[3].quark.csw += 1e-6;
  all[4].extents = Extents(6, 4, 8, 4);
  all[5].quark.csw = std::nextafter(all[5].quark.csw, 2.0);
  std::vector<std::string> names;
  for (const Ensemble& ensemble : group_into_ensembles(all, 0)) names.push_back(names_in(ensemble));
  EXPECT_THAT(names, ElementsAre("field1 ", "field5 field6 ", "field3 ", "field2 ", "field0 ", "field4 "));
}

TEST(Ensembles, OrderEachChainAndSkipItsStart) {
  const std::vector<Tier> tiers{exact_tier({1, 2})};
  std::vector<Measurement> all{measurement(30, tiers, 2), measurement(5, tiers, 1), measurement(20, tiers, 2),
                               measurement(4, tiers, 1),  measurement(6, tiers, 1), measurement(7, tiers, 3)};
  for (const int index : {100, 9, 11}) all.emplace_back(measurement(index, tiers, 4)).position.reset();
  const Ensemble ensemble = group_into_ensembles(all, 1).at(0);
  EXPECT_EQ(names_in(ensemble), "field11 field100 field5 field6 field30 ");
  EXPECT_THAT(ensemble.chain_lengths, ElementsAre(2, 2, 1));
  EXPECT_THAT(ensemble.notes, ElementsAre(HasSubstr("nothing of 1 of the chains")));
}

TEST(Ensembles, CountARepeatedConfigurationOnceAndSaySo) {
  std::vector<Measurement> all = short_chain(3);
  all.push_back(short_chain(3, 4, 9)[1]);
  all.back().field_file = "better";
  all.back().position.reset();
  all.push_back(all[2]);
  all.back().noise_id += 100;
  const Ensemble ensemble = group_into_ensembles(all, 0).at(0);
  EXPECT_EQ(names_in(ensemble), "field0 better field2 ");
  EXPECT_EQ(ensemble.configurations[1].position, all[1].position);
  EXPECT_THAT(ensemble.notes, ElementsAre(HasSubstr("repeats left out: 2")));
}

TEST(Ensembles, KeepRejectedTrajectoriesButNameLinksSharedBetweenChains) {
  std::vector<Measurement> all = short_chain(3);
  all[1].field_checksum = all[0].field_checksum;
  const Ensemble ensemble = group_into_ensembles(all, 0).at(0);
  EXPECT_THAT(ensemble.chain_lengths, ElementsAre(3));
  EXPECT_THAT(ensemble.notes, ElementsAre());
  all[1].position = ChainPosition{2, 1};
  EXPECT_THAT(group_into_ensembles(all, 0).at(0).notes, ElementsAre(HasSubstr("hold the same links")));
}

TEST(Analysis, DoesNotDependOnTheOrderOfTheFiles) {
  std::vector<Measurement> all = short_chain(30);
  const AnalysisOptions bins_of_four{std::nullopt, 4, 0};
  const Estimate expected = coefficient(analyze(all, bins_of_four).at(0), "c4").estimate;
  std::ranges::shuffle(all, Random(7));
  const Estimate shuffled = coefficient(analyze(all, bins_of_four).at(0), "c4").estimate;
  EXPECT_EQ(shuffled.value, expected.value);
  EXPECT_EQ(shuffled.error.value(), expected.error.value());
}

TEST(Analysis, AveragesGaugeObservablesOverAllConfigurations) {
  std::vector<Measurement> all = short_chain(9);
  for (int i = 0; i < 9; ++i) all[i].gauge = {1.0 * i, 2.0 * i, 0, {3.0 * i, 4.0 * i}};
  const EnsembleResult result = analyze(all, {std::nullopt, 2, 0}).at(0);
  EXPECT_EQ(result.bins, 4);
  EXPECT_EQ(result.plaquette.value, 4);
  EXPECT_EQ(result.rectangle.value, 8);
  EXPECT_EQ(result.polyakov_real.value, 12);
  EXPECT_EQ(result.polyakov_imaginary.value, 16);
}

TEST(Analysis, StopsAtTheOrderThatAllConfigurationsReach) {
  std::vector<Measurement> all = short_chain(8, 8, 8, 4);
  EXPECT_EQ(analyze(all, {}).at(0).order, 8);
  EXPECT_EQ(analyze(all, {4, std::nullopt, 0}).at(0).coefficients.size(), 9U);

  all[3].tiers[1].replicas.resize(3);
  const auto shortfall = AllOf(HasSubstr("`noise` 8 `noise_rest` 4"), HasSubstr("'field3'"), HasSubstr("1 of 8"));
  EXPECT_EQ(analyze(all, {}).at(0).order, 6);
  EXPECT_THAT(analyze(all, {}).at(0).notes, Contains(AllOf(HasSubstr("c8 is left out"), shortfall)));
  EXPECT_THAT(refusal(all, {8, std::nullopt, 0}), shortfall);

  all[5] = measurement(5, {exact_tier({1, 2, 3})});
  const EnsembleResult mixed = analyze(all, {}).at(0);
  EXPECT_EQ(mixed.order, 2);
  EXPECT_TRUE(coefficient(mixed, "c2").budget);
  EXPECT_THROW(coefficient(mixed, "c4"), std::out_of_range);

  const EnsembleResult none = analyze(short_chain(8, 4, 1, 1), {}).at(0);
  EXPECT_TRUE(none.coefficients.empty());
  EXPECT_THAT(none.notes, Contains(HasSubstr("`order` 2 `noise` 2 `noise_rest` 1")));
}

TEST(Analysis, GivesNoErrorThatTheDataCannotSupport) {
  const auto expect_no_errors = [](const EnsembleResult& result, const std::string& reason) {
    EXPECT_TRUE(std::isfinite(coefficient(result, "c4").estimate.value));
    EXPECT_FALSE(coefficient(result, "c4").estimate.error);
    EXPECT_FALSE(coefficient(result, "c4").budget);
    EXPECT_FALSE(result.plaquette.error);
    EXPECT_THAT(result.notes, Contains(HasSubstr(reason)));
  };
  expect_no_errors(analyze(short_chain(1), {}).at(0), "single gauge field");
  expect_no_errors(analyze(short_chain(3), {}).at(0), "need 4 bins");
  expect_no_errors(analyze(short_chain(30), {std::nullopt, 100, 0}).at(0), "need 4 bins");
  std::vector<Measurement> stuck = short_chain(30);
  for (Measurement& entry : stuck) entry.field_checksum = 1;
  expect_no_errors(analyze(stuck, {}).at(0), "single gauge field");

  const EnsembleResult one_replica = analyze(short_chain(8, 2, 2, 1), {}).at(0);
  EXPECT_TRUE(coefficient(one_replica, "c2").estimate.error);
  EXPECT_FALSE(coefficient(one_replica, "c2").budget);
  EXPECT_THAT(one_replica.notes, Contains(HasSubstr("not split")));
}

TEST(Analysis, WarnsOfBinsShorterThanTheAutocorrelation) {
  Random random(8);
  const std::vector<Measurement> all = exact_ensemble(gauge_traces(random, 2000, 2, 1.0, 0.8));
  EXPECT_THAT(analyze(all, {std::nullopt, 2, 0}).at(0).notes, Contains(HasSubstr("may be too small")));
  EXPECT_THAT(analyze(all, {}).at(0).notes, Not(Contains(HasSubstr("may be too small"))));
}

TEST(Analysis, RefusesBadInput) {
  std::vector<Measurement> all = short_chain(4);
  EXPECT_THAT(refusal({}), HasSubstr("no measurements"));
  EXPECT_THAT(refusal(all, {10, std::nullopt, 0}), HasSubstr("`order`"));
  EXPECT_THAT(refusal(all, {std::nullopt, 0, 0}), HasSubstr("`bin_size`"));
  EXPECT_THAT(refusal(all, {std::nullopt, std::nullopt, -1}), HasSubstr("`skip`"));
  EXPECT_THAT(refusal(all, {std::nullopt, std::nullopt, 4}), HasSubstr("leaves none of its 4"));
  all[2].tiers[0].replicas[1][2] = std::nan("");
  EXPECT_THAT(refusal(all), AllOf(HasSubstr("'field2'"), HasSubstr("not finite")));
  all[1].tiers[1].replicas[0].pop_back();
  EXPECT_THAT(refusal(all), AllOf(HasSubstr("'field1'"), HasSubstr("length")));
}

}  // namespace
}  // namespace fugacity::synthetic
