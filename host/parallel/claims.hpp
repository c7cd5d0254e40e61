// Keeps two processes from doing the same work in one directory.
#pragma once

#include <cstdint>
#include <filesystem>
#include <set>
#include <string>
#include <vector>

namespace fugacity {

/// Each claim locks one byte of the file DIR/.lock. The system drops the locks when this object or the process ends,
/// so a killed job leaves none behind. Any number of these objects need only a few file descriptors.
class Claims {
 public:
  explicit Claims(std::filesystem::path directory);
  Claims(const Claims&) = delete;
  Claims& operator=(const Claims&) = delete;
  ~Claims();

  /// Throws InputError if another process holds `work`.
  void claim(const std::string& work);
  /// Makes the directory count as claimed, and keeps no other process from anything.
  void announce();
  /// Claims `work`, after waiting until no other process holds it.
  void wait_for(const std::string& work);

 private:
  void open_file();
  void give_up_descriptor();
  bool lock(const std::string& work, int command);

  std::filesystem::path directory_;
  int descriptor_ = -1;
  std::vector<void*> mappings_;
  std::set<std::int64_t> held_;
};

/// Whether any process holds a claim in the directory. It writes nothing.
bool is_claimed(const std::filesystem::path& directory);

}  // namespace fugacity
