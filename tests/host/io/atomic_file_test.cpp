#include "host/io/atomic_file.hpp"

#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <csignal>
#include <thread>

#include "host/io/file_listing.hpp"
#include "tests/host/io/io_testing.hpp"

namespace {
/// What fsync fails with, if not 0.
int file_sync_error = 0;
int directory_sync_error = 0;
}  // namespace

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
extern "C" int fsync(int descriptor) {
  struct stat status {};
  fstat(descriptor, &status);
  errno = S_ISDIR(status.st_mode) ? directory_sync_error : file_sync_error;
  return errno != 0 ? -1 : static_cast<int>(syscall(SYS_fsync, descriptor));
}

namespace fugacity {
namespace {

std::ptrdiff_t count_entries(const fs::path& directory) { return std::distance(fs::directory_iterator(directory), {}); }

/// Writes beyond `bytes` fail part of the way through, as on a full disk, or else kill the process.
class FileSizeLimit {
 public:
  FileSizeLimit(rlim_t bytes, void (*handler)(int)) : handler_(std::signal(SIGXFSZ, handler)) {
    getrlimit(RLIMIT_FSIZE, &limit_);
    const rlimit lowered{bytes, limit_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &lowered);
  }
  ~FileSizeLimit() {
    setrlimit(RLIMIT_FSIZE, &limit_);
    std::signal(SIGXFSZ, handler_);
  }

 private:
  void (*handler_)(int);
  rlimit limit_{};
};

TEST(AtomicFile, NeedsNoFsyncButHeedsItsFailure) {
  const ScratchDirectory scratch;
  for (int* const error : {&file_sync_error, &directory_sync_error}) {
    for (const int unsupported : {EINVAL, ENOTSUP, ENOSYS}) {
      *error = unsupported;
      EXPECT_NO_THROW(write_atomically(scratch / "file", "text")) << unsupported;
    }
    *error = EIO;
    EXPECT_THROW(write_atomically(scratch / "file", "text"), ComputationError);
    *error = 0;
  }
}

TEST(AtomicFile, ReplacesTheFileAndLeavesNothingElse) {
  const ScratchDirectory scratch;
  write_atomically(scratch / "file", "the longer text");
  write_atomically(scratch / "file", "short");
  EXPECT_EQ(read_bytes(scratch / "file"), "short");
  EXPECT_EQ(count_entries(scratch.path()), 1);
}

TEST(AtomicFile, AFailedWriteKeepsTheOldContent) {
  const ScratchDirectory scratch;
  write_atomically(scratch / "file", "old");
  const std::string message = error_of<ComputationError>([&] {
    const FileSizeLimit limit(100, SIG_IGN);
    write_atomically(scratch / "file", std::string(1000, 'x'));
  });
  EXPECT_EQ(message, "cannot write " + (scratch / "file").string() + ": File too large");
  EXPECT_EQ(read_bytes(scratch / "file"), "old");
  EXPECT_EQ(count_entries(scratch.path()), 1);
}

TEST(AtomicFileDeathTest, AKillDuringAWriteLeavesOnlyAHiddenFile) {
  const ScratchDirectory scratch;
  write_atomically(scratch / "file", "old");
  const auto write_until_killed = [&] {
    const FileSizeLimit limit(100, [](int) { std::raise(SIGKILL); });
    write_atomically(scratch / "file", std::string(1000, 'x'));
  };
  EXPECT_EXIT(write_until_killed(), testing::KilledBySignal(SIGKILL), "");
  EXPECT_EQ(read_bytes(scratch / "file"), "old");
  EXPECT_EQ(count_entries(scratch.path()), 2);
  EXPECT_THAT(list_files(scratch.path()), ElementsAre(scratch / "file"));
}

TEST(AtomicFile, ConcurrentWritersNeverMix) {
  const ScratchDirectory scratch;
  const auto write_often = [&](char letter) {
    for (int round = 0; round < 10; ++round) {
      write_atomically(scratch / "file", std::string(10000, letter));
      const std::string seen = read_bytes(scratch / "file");
      EXPECT_TRUE(seen == std::string(10000, 'a') || seen == std::string(10000, 'b'));
    }
  };
  const std::jthread other(write_often, 'a');
  write_often('b');
}

TEST(AtomicFile, NamesAMissingDirectory) {
  const ScratchDirectory scratch;
  EXPECT_THAT(error_of<ComputationError>([&] { write_atomically(scratch / "missing/file", "text"); }),
              HasSubstr("missing/file: No such file or directory"));
}

TEST(WritableDirectory, IsCreatedEmptyOrRefused) {
  const ScratchDirectory scratch;
  ensure_writable_directory(scratch / "a/b");
  EXPECT_EQ(count_entries(scratch / "a/b"), 0);

  write_bytes(scratch / "file", "text");
  EXPECT_THAT(error_of([&] { ensure_writable_directory(scratch / "file/c"); }), HasSubstr("file/c: Not a directory"));
  EXPECT_THAT(error_of([&] {
                const FileSizeLimit no_space(0, SIG_IGN);
                ensure_writable_directory(scratch / "a");
              }),
              HasSubstr("cannot write in directory"));
}

}  // namespace
}  // namespace fugacity
