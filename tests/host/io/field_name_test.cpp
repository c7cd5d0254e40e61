#include <fmt/ranges.h>

#include "host/io/text/field_name.hpp"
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
           {{"conf1_1", "conf1_2", "conf1_3", "conf2_1", "conf2_2"},
            "conf1_* 1, conf1_* 2, conf1_* 3, conf2_* 1, conf2_* 2"},
           {{"cfg_90.1", "cfg_100.1", "cfg_110.2"}, "cfg_*.1 90, cfg_*.1 100, cfg_*.2 110"},
           {{"e1_cfg_10", "e2_cfg_10", "e3_cfg_10", "e1_cfg_20"}, "e1_cfg_* 10, e2_cfg_* 10, e3_cfg_* 10, e1_cfg_* 20"},
           {{"e1_conf.1", "e2_conf.1", "e3_conf.1", "e1_conf.2"}, "e1_conf.* 1, e2_conf.* 1, e3_conf.* 1, e1_conf.* 2"},
           {{"n10_p0.652", "n20_p0.659", "n30_p0.651"}, "n*_p?.? 10, n*_p?.? 20, n*_p?.? 30"},
           {{"u_10_0101_1630", "u_20_0102_0915", "u_30_0104_1200"}, "u_*_?_? 10, u_*_?_? 20, u_*_?_? 30"},
           {{"conf_10_b026324c", "conf_20_26ab0db9", "conf_40_6d7fce9f"}, "conf_*_? 10, conf_*_? 20, conf_*_? 40"},
           {{"job71_u.1", "job71_u.2", "job85_u.3", "job99_u.4"}, "job?_u.* 1, job?_u.* 2, job?_u.* 3, job?_u.* 4"},
           {{"e1.10", "e1.11", "e2.20", "e2.21", "e3.30", "e3.31"},
            "e1.* 10, e1.* 11, e2.* 20, e2.* 21, e3.* 30, e3.* 31"},
           {{"b2.1.10", "b2.2.20", "b2.3.30"}, "b2.1.* 10, b2.2.* 20, b2.3.* 30"},
           {{"first", "3fa9c.lime", "conf.123456789012345678901234567890"}, "* -1, * -1, * -1"}}) {
    EXPECT_EQ(families_of(names), expected);
  }
}

TEST(FieldNames, ShowCouplingsButNotStreams) {
  EXPECT_EQ(couplings_in_name("b2.40_k0.1334.*"), couplings_in_name("b2p4_k01334_*"));
  EXPECT_NE(couplings_in_name("l328f21b6390a.*"), couplings_in_name("l328f21b6400a.*"));
  EXPECT_THAT(couplings_in_name("stream_b1.*"), testing::IsEmpty());
  EXPECT_THAT(decimal_couplings("/lib2.5/from_b2.0/beta2p40_k0.13/stream_b1/conf.*"),
              testing::ElementsAre(testing::Pair("beta", "2.40"), testing::Pair("kappa", "0.13")));
}

}  // namespace
}  // namespace fugacity
