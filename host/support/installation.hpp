// What the program knows of itself.
#pragma once

#include <filesystem>
#include <string>

namespace fugacity {

std::string program_version();

/// The shipped data/, found relative to the executable in an installation and in a build tree alike.
/// Throws InputError if it is not there.
std::filesystem::path data_directory();

/// Defined only in programs that link the library; see library_data.cpp. There it goes first.
[[gnu::weak]] const char* library_data_directory();

}  // namespace fugacity
