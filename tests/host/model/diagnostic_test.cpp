// Diagnostics as data, and the text that is made from them.
#include <gmock/gmock.h>

#include "host/diagnostics/diagnostics.hpp"

namespace fugacity {
namespace {

TEST(Diagnostic, HasItsArgumentsByNameAndItsSettingsInTheUsersStyle) {
  const Diagnostic drift(Code::drift, "the plaquette", "a.1", 20);
  EXPECT_THAT(entry_of(drift.code).arguments(), testing::ElementsAre("quantity", "file", "skip", "", "", ""));
  EXPECT_EQ(drift.arguments.at(2), Diagnostic::Argument(std::int64_t{20}));
  EXPECT_THAT(drift.at("at beta = 2").text(),
              testing::AllOf(testing::StartsWith("at beta = 2"), testing::EndsWith("try `skip` 20 or more")));
}

TEST(Diagnostic, EveryCodeIsFoundByItsName) {
  for (const CatalogueEntry& entry : kCatalogue)
    EXPECT_EQ(code_named(entry.name), static_cast<Code>(&entry - kCatalogue)) << entry.name;
  EXPECT_EQ(code_named("of_a_later_version"), std::nullopt);
}

TEST(Diagnostic, CountsOnceAndTaintsWhatEitherCopyDoes) {
  Diagnostic loose(Code::loose_tolerance, 0.01);
  Diagnostics all;
  for (const Topic topic : {Topic::traces, Topic::condensate}) {
    loose.taints = {topic};
    all.add(loose);
  }
  ASSERT_EQ(all.size(), 1);
  EXPECT_THAT(all.all()[0].taints, testing::ElementsAre(Topic::traces, Topic::condensate));
  EXPECT_FALSE(all.all()[0].taints_topic(Topic::flow));
  all.add(Remark(Code::loose_tolerance, 0.01));
  EXPECT_TRUE(all.all()[0].taints_topic(Topic::flow));
  all.add(Remark(Code::loose_tolerance, 0.1));
  EXPECT_EQ(all.size(), 2);
}

TEST(Diagnostic, IsAlsoTheStringThatEarlierVersionsGave) {
  const Remark remark = joined_remarks({Code::flat_slope, {}, "the user's words", Code::flat_slope});
  EXPECT_EQ(std::string(remark), "the slope is within three errors of zero; the user's words");
  ASSERT_EQ(remark.all().size(), 2);
  EXPECT_EQ(remark.all()[1].code, Code::quoted);
}

}  // namespace
}  // namespace fugacity
