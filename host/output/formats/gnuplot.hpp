// gnuplot as a program.
#pragma once

#include <filesystem>

namespace fugacity {

enum class Drawing { done, failed, no_gnuplot };

/// Runs the gnuplot on the PATH on the script, in the script's directory and without the user's start-up files,
/// terminal or locale.
Drawing run_gnuplot(const std::filesystem::path& script);

}  // namespace fugacity
