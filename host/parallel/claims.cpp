#include "host/parallel/claims.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <list>
#include <mutex>
#include <utility>

#include "cuda/api/errors.hpp"
#include "host/diagnostics/diagnostics.hpp"
#include "host/io/hash.hpp"

namespace fugacity {
namespace {

/// The objects that hold a descriptor, oldest first.
std::list<Claims*> open_claims;
std::mutex open_claims_mutex;

}  // namespace

Claims::Claims(std::filesystem::path directory) : directory_(std::move(directory)) {
  const std::lock_guard guard(open_claims_mutex);
  open_file();
}

Claims::~Claims() {
  const std::lock_guard guard(open_claims_mutex);
  open_claims.remove(this);
  if (descriptor_ >= 0) close(descriptor_);
  for (void* const mapping : mappings_) munmap(mapping, 1);
}

void Claims::open_file() {
  constexpr std::size_t kMostDescriptors = 32;
  if (descriptor_ >= 0) return;
  if (open_claims.size() >= kMostDescriptors) {
    open_claims.front()->give_up_descriptor();
    open_claims.pop_front();
  }
  descriptor_ = open((directory_ / ".lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor_ < 0)
    throw InputError(fmt::format("cannot write in {}: {}", directory_.string(), std::strerror(errno)));
  open_claims.push_back(this);
}

// The locks belong to the open file, which a mapping keeps open just as a descriptor does.
void Claims::give_up_descriptor() {
  void* const mapping = mmap(nullptr, 1, PROT_NONE, MAP_PRIVATE, descriptor_, 0);
  if (mapping == MAP_FAILED) return;
  mappings_.push_back(mapping);
  close(std::exchange(descriptor_, -1));
}

bool Claims::lock(const std::string& work, int command) {
  const auto byte = static_cast<off_t>(stable_hash(work) >> 2);
  if (held_.contains(byte)) return true;
  struct flock range {};
  range.l_type = F_WRLCK;
  range.l_whence = SEEK_SET;
  range.l_start = byte;
  range.l_len = 1;
  const std::lock_guard guard(open_claims_mutex);
  open_file();
  while (fcntl(descriptor_, command, &range) != 0) {
    if (errno == EINTR) continue;
    if (errno == EAGAIN || errno == EACCES) return false;
    warn({Code::no_locks, std::strerror(errno)});
    break;
  }
  held_.insert(byte);
  return true;
}

void Claims::claim(const std::string& work) {
  if (!lock(work, F_OFD_SETLK)) {
    throw InputError(fmt::format("another process is already working on {} in {}", work, directory_.string()));
  }
}

// If a process on another node has the same number, its claim serves both.
void Claims::announce() { lock(fmt::format("process {}", getpid()), F_OFD_SETLK); }

void Claims::wait_for(const std::string& work) { lock(work, F_OFD_SETLKW); }

bool is_claimed(const std::filesystem::path& directory) {
  const int descriptor = open((directory / ".lock").c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return false;
  struct flock whole {};
  whole.l_type = F_RDLCK;
  const bool is_held = fcntl(descriptor, F_OFD_GETLK, &whole) == 0 && whole.l_type != F_UNLCK;
  close(descriptor);
  return is_held;
}

}  // namespace fugacity
