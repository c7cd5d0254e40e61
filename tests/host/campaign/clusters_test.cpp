// What containers and large scans do to a job.
#include <gmock/gmock.h>

#include <list>

#include "cuda/api/control_groups.hpp"
#include "cuda/api/errors.hpp"
#include "host/parallel/claims.hpp"
#include "tests/support/scratch_directory.hpp"

namespace fugacity {
namespace {

TEST(ControlGroups, OfVersion2GiveTheTightestLimitOnTheWayUp) {
  const ScratchDirectory root;
  EXPECT_FALSE(control_group_cores(root.path()));
  write_bytes(root / "proc/self/cgroup", "0::/job/step\n");
  write_bytes(root / "sys/fs/cgroup/job/step/cpu.max", "max 100000\n");
  write_bytes(root / "sys/fs/cgroup/job/step/memory.max", "max\n");
  EXPECT_FALSE(control_group_cores(root.path()));
  EXPECT_FALSE(control_group_memory(root.path()));
  write_bytes(root / "sys/fs/cgroup/job/cpu.max", "350000 100000\n");
  write_bytes(root / "sys/fs/cgroup/cpu.max", "800000 100000\n");
  write_bytes(root / "sys/fs/cgroup/job/memory.max", "5000000000\n");
  EXPECT_EQ(control_group_cores(root.path()), 3);
  EXPECT_EQ(control_group_memory(root.path()), 5000000000);
  write_bytes(root / "sys/fs/cgroup/job/step/cpu.max", "20000 100000\n");
  EXPECT_EQ(control_group_cores(root.path()), 1);
}

TEST(ControlGroups, OfVersion1AreFoundWhereAContainerMountsThem) {
  const ScratchDirectory root;
  write_bytes(root / "proc/self/cgroup", "5:cpuset:/other\n4:cpu,cpuacct:/docker/1f\n0::/\n");
  write_bytes(root / "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "50000\n");
  write_bytes(root / "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
  EXPECT_FALSE(control_group_cores(root.path()));
  write_bytes(root / "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "200000\n");
  EXPECT_EQ(control_group_cores(root.path()), 4);
}

TEST(Claims, InManyDirectoriesHoldWithFewDescriptors) {
  const ScratchDirectory scratch;
  const auto descriptors = [] { return std::distance(std::filesystem::directory_iterator("/proc/self/fd"), {}); };
  const auto before = descriptors();
  std::list<Claims> all;
  for (int i = 0; i < 200; ++i) {
    create_directory(scratch / std::to_string(i));
    all.emplace_back(scratch / std::to_string(i)).claim("chain 0");
  }
  EXPECT_LT(descriptors() - before, 50);
  all.front().claim("chain 0");
  all.front().claim("chain 1");
  for (const char* work : {"chain 0", "chain 1"}) EXPECT_THROW(Claims(scratch / "0").claim(work), InputError);
  all.clear();
  EXPECT_NO_THROW(Claims(scratch / "0").claim("chain 0"));
}

}  // namespace
}  // namespace fugacity
