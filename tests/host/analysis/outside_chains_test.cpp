// Chains of fields from other programs, from what their measurements store.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <filesystem>

#include "tests/host/analysis/synthetic.hpp"

namespace fugacity::synthetic {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class OutsideChains : public testing::Test {
 protected:
  /// Field number `links`, as version 0.1 stored it. An absolute name also gets a place.
  Measurement& add(const std::filesystem::path& file, int links, double plaquette = 0.65) {
    Random random(links);
    std::normal_distribution<double> scatter(0, 0.0036);
    Measurement& added = all.emplace_back(measurement(links, {exact_tier({1.0 * links, 2})}));
    added.position.reset();
    added.field_file = file;
    added.gauge = {plaquette + scatter(random), 0.4 + scatter(random), 0, {scatter(random), scatter(random)}};
    if (file.is_absolute()) added.places = {{file.parent_path(), file.filename(), true}};
    return added;
  }

  /// The numbers of the fields, such as "1 2 | 3". They must not depend on the order of the measurements.
  std::string chains(int skip = 0) {
    std::string text = in_order(skip);
    std::ranges::reverse(all);
    EXPECT_EQ(in_order(skip), text);
    return text;
  }
  std::vector<std::string> notes() { return group_into_ensembles(all, 0).at(0).notes; }

  std::vector<Measurement> all;

 private:
  [[nodiscard]] std::string in_order(int skip) const {
    std::string text;
    for (const Ensemble& ensemble : group_into_ensembles(all, skip)) {
      auto next = ensemble.configurations.begin();
      if (!text.empty()) text += "|";
      for (const int length : ensemble.chain_lengths) {
        if (!text.empty()) text += "| ";
        for (int i = 0; i < length; ++i) text += fmt::format("{:g} ", next++->tiers[0].replicas[0][0]);
      }
    }
    return text.substr(0, text.size() - 1);
  }
};

TEST_F(OutsideChains, ComeFromDirectoriesAndNamesAndNameTheirGaps) {
  for (const int i : {8, 9, 11}) {
    add(fmt::format("/a/runr1n{}", i), i);
    add(fmt::format("/a/runr2n{}", i), 100 + i);
  }
  add("/b/runr1n8", 208);
  add("/b/runr1n9", 209);
  EXPECT_EQ(chains(1), "9 11 | 109 111 | 209");
  EXPECT_THAT(notes(), ElementsAre(HasSubstr("between '/a/runr1n9' and '/a/runr1n11'"), HasSubstr("runr2n11")));
}

TEST_F(OutsideChains, MayHaveADirectoryForEachField) {
  for (const int i : {8, 9, 10}) {
    add(fmt::format("/a/{}/conf", i), i);
    add(fmt::format("/b/traj_{0}/conf.{0}", i), 100 + i);
    add(fmt::format("/c/stream{}/conf.1", i), 200 + i);
  }
  EXPECT_EQ(chains(), "8 9 10 | 108 109 110 | 208 | 209 | 210");
}

TEST_F(OutsideChains, OfVersion01DoNotDependOnTheSpelling) {
  int number = 0;
  for (const char* directory :
       {"cfg/", "/home/u/cfg/", "./cfg//", "../u/cfg/", "", "x/../cfg/", "cfg/", "moved/", "moved/"}) {
    ++number;
    add(fmt::format("{}conf.{}", directory, number), number).places.clear();
  }
  all.erase(all.begin() + 4);
  EXPECT_EQ(chains(), "1 2 3 4 6 7 8 9");
  add("other/conf.1", 21);
  add("other/conf.2", 22);
  EXPECT_THAT(chains(), testing::AllOf(HasSubstr("1 2 3 4 6 7"), HasSubstr("| 21 22")));
}

TEST_F(OutsideChains, WithEqualNamesAreToldApartByTheirResultsOrQuestioned) {
  for (const int i : {1, 2, 11, 12}) add(fmt::format("conf.{}", i % 10), i);
  EXPECT_THAT(notes(), ElementsAre(HasSubstr("different fields have the number of 'conf.1'")));
  all[2].result_directory = all[3].result_directory = "second";
  EXPECT_EQ(chains(), "1 2 | 11 12");
}

TEST_F(OutsideChains, FollowTheirHeadersOnlyIfAllNumbersDiffer) {
  for (const int i : {1, 2, 3}) add(fmt::format("/a/conf.{}", i), i).places[0].trajectory = 40 - 10 * i;
  EXPECT_EQ(chains(), "3 2 1");
  for (const int unreliable : {30, 0}) {
    all[1].places[0].trajectory = unreliable;
    EXPECT_EQ(chains(), "1 2 3");
  }
}

TEST_F(OutsideChains, CountARepeatOnlyAsTheNextNumber) {
  int number = 0;
  for (const int links : {1, 2, 2, 2, 3, 1, 4}) add(fmt::format("/a/conf.{}", ++number), links);
  add("/a/conf.99", 4);
  add("/a/last", 4);
  EXPECT_EQ(chains(), "1 2 2 2 3 4");
}

TEST_F(OutsideChains, CountRoundedCopiesOnceButNotNeighbours) {
  for (const int i : {1, 2, 3}) {
    add(fmt::format("/a/conf.{}", i), i);
    Measurement& copy = add(fmt::format("/b/fixed.{}", i + 1), i + 1);
    copy.field_checksum = copy.noise_id = 100 + i;
    copy.gauge.plaquette += 3e-8;
    copy.gauge.link_trace = 0.8;
  }
  for (Measurement& field : all) field.places[0].name = fmt::format("conf.{}", field.tiers[0].replicas[0][0]);
  EXPECT_EQ(chains(), "1 2 3 4");
  Measurement& other = add("/a/conf.5", 5);
  other.gauge = all[1].gauge;
  other.gauge.polyakov += 1e-4;
  EXPECT_EQ(chains(), "1 2 3 4 5");
}

TEST_F(OutsideChains, ThatShareOnlyTheirStartStayTwo) {
  for (const int i : {0, 10, 20}) add(fmt::format("/a/conf.{}", i), 100 + i);
  for (const int i : {0, 5, 15}) add(fmt::format("/b/conf.{}", i), 100 + i);
  EXPECT_EQ(chains(), "100 110 120 | 105 115");
}

TEST_F(OutsideChains, TakeInOurOwnFieldsOfWhichTheyHaveCopies) {
  for (const int i : {1, 2, 3}) add(fmt::format("/a/copy.{}", i), i);
  add("/own/chain0_000006.nersc", 2).position = ChainPosition{7, 6};
  EXPECT_EQ(chains(), "1 2 3");
}

TEST_F(OutsideChains, OfOtherPlaquettesOrCouplingsStayApartUnlessVouchedFor) {
  for (const int i : {1, 2}) {
    add(fmt::format("/a/lat.{}", i), i);
    add(fmt::format("/a/lat_smr.{}", i), 10 + i, 0.8);
  }
  EXPECT_EQ(chains(), "1 2 || 11 12");
  EXPECT_THAT(notes(), ElementsAre(HasSubstr("kept apart from '/a/lat_smr.*'")));
  for (Measurement& field : all) field.is_vouched_for = true;
  EXPECT_EQ(chains(), "1 2 | 11 12");
  EXPECT_THAT(notes(), ElementsAre(HasSubstr("may not be one ensemble")));

  all.clear();
  add("/a/b2.40_cfg_1", 1);
  add("/a/b2.41_cfg_1", 2);
  EXPECT_THAT(chains(), HasSubstr("||"));
  all.clear();
  for (const int i : {1, 2}) add(fmt::format("/a/conf.{}", i), i).places[0].couplings = fmt::format("beta 2.4{}", i);
  EXPECT_THAT(chains(), HasSubstr("||"));
  all.clear();
  for (const int i : {1, 2, 3, 4}) add(fmt::format("/a/conf.{}", i), i, i > 2 ? 0.8 : 0.65);
  EXPECT_THAT(notes(), ElementsAre(HasSubstr("jumps")));
}

TEST_F(OutsideChains, AreFoundAmongThousands) {
  for (int i = 0; i < 6000; ++i) add(fmt::format("/a/stream{}/conf.{}", i / 4, i % 4), i + 1);
  const std::vector<Ensemble> ensembles = group_into_ensembles(all, 0);
  ASSERT_EQ(ensembles.size(), 1);
  EXPECT_EQ(ensembles[0].chain_lengths, std::vector(1500, 4));
  EXPECT_THAT(ensembles[0].notes, ElementsAre());
}

}  // namespace
}  // namespace fugacity::synthetic
