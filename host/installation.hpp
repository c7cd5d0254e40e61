// What the program knows of itself.
#pragma once

#include <filesystem>
#include <string>

namespace fugacity {

std::string program_version();

/// The shipped data/, found relative to the executable in an installation and in a build tree alike.
/// Throws InputError if it is not there.
std::filesystem::path data_directory();

}  // namespace fugacity
