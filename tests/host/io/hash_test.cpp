#include "host/io/hash.hpp"

#include <gtest/gtest.h>

namespace fugacity {
namespace {

TEST(StableHash, GivesThePublishedValuesOfXxh64) {
  EXPECT_EQ(stable_hash(""), 0xef46db3751d8e999);
  EXPECT_EQ(stable_hash("abc"), 0x44bc2cf5ad770999);
}

}  // namespace
}  // namespace fugacity
