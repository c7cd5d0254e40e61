// Messages for the user, on standard error.
#pragma once

#include <string>

namespace fugacity {

/// Prints a line, which stays whole also when several threads write.
void notify(const std::string& line);
/// Prints a line of progress for a log. A terminal, which shows the progress in place, goes without.
void notify_log(const std::string& line);

/// Whether standard error can keep a line that changes in place.
bool has_status_line();
/// Replaces the status line, which stays below all messages. An empty line removes it.
void show_status(const std::string& line);

/// For programs of version 0.2. released/ defines it by `warn`.
void warn_once(const std::string& text);

}  // namespace fugacity
