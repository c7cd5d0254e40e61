#include "host/io/natural_order.hpp"

#include <algorithm>

#include "tests/support/property.hpp"

namespace fugacity {
namespace {

void expect_strictly_ascending(const std::vector<std::string>& names) {
  for (std::size_t left = 0; left < names.size(); ++left) {
    for (std::size_t right = 0; right < names.size(); ++right) {
      ASSERT_EQ(natural_less(names[left], names[right]), left < right) << names[left] << " and " << names[right];
    }
  }
}

TEST(NaturalOrder, SortsNamesAsPeopleDo) {
  expect_strictly_ascending({"", "lat", "lat.0", "lat.009", "lat.9", "lat.9.bak", "lat.10",
                             "lat.99999999999999999999998", "lat.99999999999999999999999", "lat.a", "s2_n50",
                             "s10_n5"});
}

TEST(NaturalOrder, FollowsTheNumberWhateverItsPadding) {
  EXPECT_TRUE(holds([](unsigned first, unsigned second, bool padded) {
    RC_PRE(first != second);
    const std::string left = std::string(padded ? "cfg_000" : "cfg_") + std::to_string(first) + ".nersc";
    RC_ASSERT(natural_less(left, "cfg_" + std::to_string(second) + ".nersc") == (first < second));
  }));
}

TEST(NaturalOrder, IsAStrictTotalOrder) {
  std::vector<std::string> names{""};
  for (std::size_t index = 0; names[index].size() < 4; ++index) {
    for (const char last : std::string(".019a")) names.push_back(names[index] + last);
  }
  std::stable_sort(names.begin(), names.end(), natural_less);
  expect_strictly_ascending(names);
}

}  // namespace
}  // namespace fugacity
