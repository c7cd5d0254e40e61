// gnuplot as a program.
#pragma once

#include <filesystem>
#include <span>

namespace fugacity {

enum class Drawing { done, failed, no_gnuplot };

/// Runs the gnuplot on the PATH on the script, in the script's directory and without the user's start-up files,
/// terminal or locale.
Drawing run_gnuplot(const std::filesystem::path& script);

/// Runs scripts of one directory in one gnuplot process, which saves its start-up. It ends at the first that fails.
Drawing run_gnuplot(std::span<const std::filesystem::path> scripts);

}  // namespace fugacity
