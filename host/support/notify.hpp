// Messages for the user, on standard error.
#pragma once

#include <cstdio>
#include <mutex>
#include <set>
#include <string>

namespace fugacity {

/// One whole line, also when several threads write.
inline void notify(const std::string& line) { std::fputs((line + "\n").c_str(), stderr); }

/// "warning: TEXT", unless this process has given that warning before.
inline void warn_once(const std::string& text) {
  static std::mutex mutex;
  static std::set<std::string> given;
  const std::lock_guard lock(mutex);
  if (given.insert(text).second) notify("warning: " + text);
}

}  // namespace fugacity
