// Messages for the user, on standard error.
#pragma once

#include <string>

namespace fugacity {

/// One whole line, also when several threads write.
void notify(const std::string& line);
/// The same for a log. A terminal, which shows the progress in place, goes without.
void notify_log(const std::string& line);

/// Whether standard error can keep a line that changes in place.
bool has_status_line();
/// Replaces that line, below all messages. An empty one removes it.
void show_status(const std::string& line);

/// For programs of version 0.2. released/ defines it by `warn`.
void warn_once(const std::string& text);

}  // namespace fugacity
