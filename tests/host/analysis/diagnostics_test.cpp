#include <gmock/gmock.h>

#include "tests/host/analysis/synthetic.hpp"

namespace fugacity::synthetic {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

std::vector<Measurement> steady_chain(std::uint64_t chain) {
  Random random(chain);
  std::vector<Measurement> all;
  for (const double x : markov_history(random, 400, 0)) {
    all.push_back(measurement(5 * static_cast<int>(all.size()), {exact_tier({1, 2})}, chain));
    all.back().gauge.plaquette = x;
  }
  return all;
}

/// Without those on the order and the bins.
std::vector<std::string> diagnoses(const std::vector<Measurement>& all, int skip = 0) {
  std::vector<std::string> notes = analyze(all, {.skip = skip}).at(0).notes;
  std::erase_if(
      notes, [](const std::string& note) { return note.starts_with("c4") || note.find(" bins") != std::string::npos; });
  return notes;
}

TEST(Diagnostics, NameGapsAndMixedSettings) {
  std::vector<Measurement> all = steady_chain(1);
  EXPECT_THAT(diagnoses(all), ElementsAre());
  all.erase(all.begin() + 3);
  all[7].tolerance = 0.5;
  EXPECT_THAT(diagnoses(all), ElementsAre(HasSubstr("`tol` was 0.5"), HasSubstr("1 with order 2, tolerance 0.5"),
                                          HasSubstr("between 'field10' and 'field20'")));
}

TEST(Diagnostics, NameADriftThatTheCutRemoves) {
  std::vector<Measurement> all = steady_chain(1);
  for (int i = 0; i < 40; ++i) all[i].gauge.plaquette += 10;
  EXPECT_THAT(diagnoses(all, 10), ElementsAre(AllOf(HasSubstr("plaquette drifts"), HasSubstr("`skip` 48"))));
  EXPECT_THAT(diagnoses(all, 48), ElementsAre());
}

TEST(Diagnostics, NameChainsThatDisagree) {
  std::vector<Measurement> all = steady_chain(1);
  std::ranges::move(steady_chain(2), std::back_inserter(all));
  EXPECT_THAT(diagnoses(all), ElementsAre());
  for (int i = 0; i < 400; ++i) all[i].gauge.plaquette += 1;
  EXPECT_THAT(diagnoses(all), ElementsAre(HasSubstr("disagree in plaquette")));
}

TEST(Diagnostics, KeepGaugeActionsApartAndSaySo) {
  std::vector<Measurement> all = steady_chain(1);
  all[0].c1 = GaugeAction{}.c1;
  all.back().c1 = 0;
  EXPECT_EQ(analyze(all, {}).at(0).configurations, 399);
  EXPECT_THAT(diagnoses(all), ElementsAre(AllOf(HasSubstr("kept apart"), HasSubstr("c1 0"))));
}

}  // namespace
}  // namespace fugacity::synthetic
