#include "host/support/installation.hpp"

#include "cuda/api/errors.hpp"

namespace fugacity {

std::string program_version() { return FUGACITY_VERSION; }

std::filesystem::path data_directory() {
  const auto prefix = std::filesystem::read_symlink("/proc/self/exe").parent_path().parent_path();
  std::filesystem::path directory =
      library_data_directory != nullptr ? library_data_directory() : prefix / "share" / "fugacity";
  if (!is_directory(directory)) throw InputError("the program's data are missing from " + directory.string());
  return directory;
}

}  // namespace fugacity
