#include "host/io/field_name.hpp"

#include <fmt/format.h>

#include "tests/host/io/io_testing.hpp"

namespace fugacity {
namespace {

std::string families_of(const std::vector<std::string>& names) {
  std::vector<std::string> parts;
  for (const NumberedName& name : number_names(names))
    parts.push_back(fmt::format("{} {}", name.family, name.number.value_or(-1)));
  return fmt::format("{}", fmt::join(parts, ", "));
}

TEST(FieldNames, HaveTheirCounterFound) {
  for (const auto& [names, expected] : std::vector<std::pair<std::vector<std::string>, std::string>>{
           {{"runr1n12", "runr2n12", "runr3n12"}, "runr1n* 12, runr2n* 12, runr3n* 12"},
           {{"runr1n1", "runr2n1", "runr3n2"}, "runr1n* 1, runr2n* 1, runr3n* 2"},
           {{"ckpoint_lat.120", "ckpoint_lat_smr.120"}, "ckpoint_lat.* 120, ckpoint_lat_smr.* 120"},
           {{"conf.0120", "conf.90.lime"}, "conf.* 120, conf.* 90"},
           {{"l328f21b6390m050a.120", "l328f21b6390m050b.120"}, "l328f21b6390m050a.* 120, l328f21b6390m050b.* 120"},
           {{"b2.40_cfg_120.lime"}, "b2.40_cfg_* 120"},
           {{"x_120_b2.4_k0.13", "x_130_b2.4_k0.13", "x_120_b2.5_k0.13", "x_120_b2.6_k0.13"},
            "x_*_b2.4_k0.13 120, x_*_b2.4_k0.13 130, x_*_b2.5_k0.13 120, x_*_b2.6_k0.13 120"},
           {{"u_10_0", "u_20_0", "u_30_1"}, "u_*_0 10, u_*_0 20, u_*_1 30"},
           {{"run_10_8x8", "run_20_8x8"}, "run_*_8x8 10, run_*_8x8 20"},
           {{"chain0_000003.ildg", "chain1_000003.ildg", "chain2_000006.ildg"}, "chain0_* 3, chain1_* 3, chain2_* 6"},
           {{"first", "3fa9c.lime", "conf.123456789012345678901234567890"}, "* -1, * -1, * -1"}}) {
    EXPECT_EQ(families_of(names), expected);
  }
}

TEST(FieldNames, ShowCouplingsButNotStreams) {
  EXPECT_EQ(couplings_in_name("b2.40_k0.1334.*"), couplings_in_name("b2p4_k01334_*"));
  EXPECT_NE(couplings_in_name("l328f21b6390a.*"), couplings_in_name("l328f21b6400a.*"));
  EXPECT_THAT(couplings_in_name("stream_b1.*"), testing::IsEmpty());
}

}  // namespace
}  // namespace fugacity
