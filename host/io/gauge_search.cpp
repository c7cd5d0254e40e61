// Tells gauge files from the rest of a directory. Passing over a damaged one would silently change the ensemble.
#include <fmt/format.h>

#include <algorithm>
#include <initializer_list>
#include <set>

#include "host/io/file_listing.hpp"
#include "host/io/gauge_format.hpp"

namespace fugacity {
namespace {

namespace fs = std::filesystem;

bool has_extension(const fs::path& file, std::initializer_list<std::string_view> extensions) {
  return std::find(extensions.begin(), extensions.end(), file.extension().string()) != extensions.end();
}

bool is_named_as_companion(const fs::path& file) {
  return has_extension(file,
                       {".h5", ".hdf5", ".toml", ".log", ".out", ".err", ".json", ".csv", ".xml", ".info", ".md"});
}

fs::path uncompressed_name(const fs::path& file) {
  return has_extension(file, {".gz", ".bz2", ".xz", ".zst"}) ? file.stem() : file.filename();
}

/// The name with each run of digits as one 0, so that lat.90 and lat.100 are alike.
std::string name_pattern(const fs::path& file) {
  std::string pattern;
  for (const char character : uncompressed_name(file).string()) {
    const bool is_digit = character >= '0' && character <= '9';
    if (!is_digit || !pattern.ends_with('0')) pattern += is_digit ? '0' : character;
  }
  return pattern;
}

std::vector<fs::path> gauge_files_in(const fs::path& directory) {
  std::vector<fs::path> found;
  std::set<std::string> patterns;
  std::set<std::uint64_t> sizes;
  std::vector<std::pair<fs::path, std::uint64_t>> others;
  for (const fs::path& file : list_files(directory)) {
    try {
      with_input_file(file, [&](InputFile& input) {
        if (has_gauge_signature(input)) {
          found.push_back(file);
          patterns.insert(name_pattern(file));
          sizes.insert(input.size());
        } else {
          others.emplace_back(file, input.size());
        }
      });
    } catch (const InputError&) {
      if (!is_named_as_companion(file)) throw;
    }
  }

  for (const auto& [file, size] : others) {
    const bool by_name =
        has_extension(uncompressed_name(file), {".nersc", ".ildg", ".lime", ".scidac", ".milc", ".cnfg"});
    const bool by_size = sizes.contains(size) && !is_named_as_companion(file);
    if (by_name || by_size || patterns.contains(name_pattern(file))) {
      throw InputError(fmt::format("{}: by its {} this is a gauge file, but it is {}; mend it or move it away",
                                   file.string(), by_name ? "name" : "neighbours",
                                   size == 0 ? "empty" : "damaged, compressed or in an unknown format"));
    }
  }
  if (found.empty()) throw InputError(fmt::format("there is no gauge file in {}", directory.string()));
  return found;
}

}  // namespace

std::vector<fs::path> find_gauge_files(std::span<const fs::path> files_or_directories) {
  std::vector<fs::path> files;
  for (const fs::path& path : files_or_directories) {
    const std::vector<fs::path> found = is_input_directory(path) ? gauge_files_in(path) : std::vector{path};
    files.insert(files.end(), found.begin(), found.end());
  }
  return without_aliases(std::move(files));
}

}  // namespace fugacity
