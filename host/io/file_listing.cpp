#include "host/io/file_listing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "cuda/api/errors.hpp"
#include "host/io/natural_order.hpp"

namespace fugacity {
namespace {

namespace fs = std::filesystem;

void collect_files(const fs::path& directory, std::set<fs::path>& visited, std::vector<fs::path>& files) {
  if (!visited.insert(fs::canonical(directory)).second) return;
  std::vector<std::string> names;
  for (const fs::directory_entry& entry : fs::directory_iterator(directory)) {
    std::string name = entry.path().filename();
    if (!name.starts_with('.')) names.push_back(std::move(name));
  }
  std::sort(names.begin(), names.end(), natural_less);
  for (const std::string& name : names) {
    const fs::file_status status = fs::status(directory / name);
    if (fs::is_directory(status)) {
      collect_files(directory / name, visited, files);
    } else if (!fs::is_other(status)) {
      files.push_back(directory / name);
    }
  }
}

}  // namespace

bool is_input_directory(const fs::path& path) {
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (error) throw InputError(fmt::format("{}: {}", path.string(), error.message()));
  return fs::is_directory(status);
}

std::vector<fs::path> list_files(const fs::path& directory) {
  std::set<fs::path> visited;
  std::vector<fs::path> files;
  try {
    collect_files(directory, visited, files);
  } catch (const fs::filesystem_error& error) {
    const fs::path& place = error.path1().empty() ? directory : error.path1();
    throw InputError(fmt::format("cannot list {}: {}", place.string(), error.code().message()));
  }
  return files;
}

std::vector<fs::path> without_aliases(std::vector<fs::path> files) {
  std::map<fs::path, fs::path*> chosen;
  for (fs::path& file : files) {
    const auto [entry, is_first] = chosen.emplace(fs::weakly_canonical(file), &file);
    if (is_first) continue;
    if (fs::is_symlink(*entry->second) && !fs::is_symlink(file)) {
      std::exchange(entry->second, &file)->clear();
    } else {
      file.clear();
    }
  }
  std::erase(files, fs::path());
  return files;
}

}  // namespace fugacity
