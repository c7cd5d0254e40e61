#include "host/campaign/claims.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "cuda/errors.hpp"
#include "host/campaign/progress.hpp"
#include "host/io/hash.hpp"

namespace fugacity {

Claims::Claims(std::filesystem::path directory)
    : directory_(std::move(directory)),
      descriptor_(open((directory_ / ".lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0)
    throw InputError(fmt::format("cannot write in {}: {}", directory_.string(), std::strerror(errno)));
}

Claims::~Claims() { close(descriptor_); }

bool Claims::lock(const std::string& work, int command) {
  struct flock range {};
  range.l_type = F_WRLCK;
  range.l_whence = SEEK_SET;
  range.l_start = static_cast<off_t>(stable_hash(work) >> 2);
  range.l_len = 1;
  if (fcntl(descriptor_, command, &range) == 0) return true;
  if (errno == EAGAIN || errno == EACCES) return false;
  if (!warned_) {
    notify(fmt::format("warning: the file system of {} has no locks ({}), so a second writer would go unnoticed",
                       directory_.string(), std::strerror(errno)));
  }
  warned_ = true;
  return true;
}

void Claims::claim(const std::string& work) {
  if (!lock(work, F_OFD_SETLK)) {
    throw InputError(fmt::format("another process is already working on {} in {}", work, directory_.string()));
  }
}

void Claims::wait_for(const std::string& work) { lock(work, F_OFD_SETLKW); }

}  // namespace fugacity
