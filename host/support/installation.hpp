// The program's version, and the place of its shipped data.
#pragma once

#include <filesystem>
#include <string>

namespace fugacity {

std::string program_version();

/// The shipped data/, found relative to the executable in an installation and in a build tree alike.
/// Throws InputError if it is not there.
std::filesystem::path data_directory();

/// library_data.cpp defines this only in programs that link the library. There data_directory prefers it to the place
/// beside the executable.
[[gnu::weak]] const char* library_data_directory();

}  // namespace fugacity
