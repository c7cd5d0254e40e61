// The files that a directory offers as input.
#pragma once

#include <filesystem>
#include <vector>

namespace fugacity {

/// Throws InputError if the path does not exist or cannot be reached.
bool is_input_directory(const std::filesystem::path& path);

/// All files in and below the directory in natural order, without hidden files and directories. Symbolic links are
/// followed, and broken ones are listed. Throws InputError if a directory cannot be read.
std::vector<std::filesystem::path> list_files(const std::filesystem::path& directory);

/// Keeps one name for each existing file: the first that is not a symbolic link, or else the first.
std::vector<std::filesystem::path> without_aliases(std::vector<std::filesystem::path> files);

}  // namespace fugacity
