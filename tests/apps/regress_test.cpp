#include <gmock/gmock.h>

#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

using testing::HasSubstr;

TEST(Regress, PassesFromAnInstalledCopy) {
  const Workplace here;
  ASSERT_EQ(here.shell("'" FUGACITY_CMAKE "' --install '" FUGACITY_BUILD_DIR "' --prefix installed").status, 0);
  const Outcome outcome =
      here.shell("installed/bin/fugacity regress --backend cpu --threads 1 --json --junit results.xml");
  ASSERT_EQ(outcome.status, 0) << outcome.out << outcome.err;
  EXPECT_EQ(outcome.json().at("passed"), true);
  EXPECT_THAT(read_bytes(here / "results.xml"), HasSubstr("tests=\"4\" failures=\"0\""));
}

TEST(Regress, ARecordedReferenceFailsOnceAValueOrTheSeedIsChanged) {
  const Workplace here;
  const std::string record =
      "regress mine --record \"$DATA/reference/rough_4x6x4x4.nersc\" --name 'a<b' --kappa 0.1 --csw 1";
  here.succeed(record);
  here.expect_error(record, 2, "exists");
  EXPECT_EQ(here.succeed("regress mine").at("passed"), true);

  const auto file = here / "mine/a<b.reference.json";
  const auto original = nlohmann::json::parse(read_bytes(file));
  const auto check_with = [&](const std::string& pointer, const nlohmann::json& value) {
    auto changed = original;
    changed[nlohmann::json::json_pointer(pointer)] = value;
    write_bytes(file, changed.dump());
    return here.attempt("regress mine --junit results.xml");
  };
  const Outcome outcome = check_with("/values/D_2", original.at("values").at("D_2").get<double>() * (1 + 1e-6));
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.out, testing::ContainsRegex("D_2 [^\n]*FAILED"));
  EXPECT_THAT(read_bytes(here / "results.xml"),
              testing::AllOf(HasSubstr("failures=\"1\""), HasSubstr("name=\"a&#60;b\"")));
  EXPECT_EQ(check_with("/settings/seed", "2").status, 1);
  EXPECT_EQ(check_with("/values/D_9", 0).status, 1);
  EXPECT_EQ(check_with("/field", "absent").status, 1);
  EXPECT_EQ(check_with("/values", nlohmann::json::object()).status, 2);
}

}  // namespace
}  // namespace fugacity
