#include "host/support/terminal.hpp"

#include <sys/ioctl.h>
#include <unistd.h>
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <string_view>

namespace fugacity {

namespace {

constexpr const char* kClearLine = "\r\033[K";

std::recursive_mutex message_mutex;
std::string status_line;

}  // namespace

void notify(const std::string& line) {
  const std::lock_guard lock(message_mutex);
  std::fputs(((status_line.empty() ? "" : kClearLine) + line + "\n" + status_line).c_str(), stderr);
}

void notify_log(const std::string& line) {
  if (!has_status_line()) notify(line);
}

bool has_status_line() {
  const char* const terminal = std::getenv("TERM");
  return isatty(STDERR_FILENO) == 1 && terminal != nullptr && terminal != std::string_view("dumb");
}

void show_status(const std::string& line) {
  const std::lock_guard lock(message_mutex);
  if (line.empty() && status_line.empty()) return;
  // A line that wraps could not be taken back.
  winsize size{};
  const std::size_t room = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col - 1 : 79;
  status_line = line.substr(0, line.size() <= room ? room : std::min(room, line.rfind(", ", room)));
  std::fputs((kClearLine + status_line).c_str(), stderr);
}

}  // namespace fugacity
