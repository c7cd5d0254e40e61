// Keeps two processes from doing the same work in one directory.
#pragma once

#include <filesystem>
#include <string>

namespace fugacity {

/// Each claim locks one byte of the file DIR/.lock. The system drops the locks when this object or the process ends,
/// so a killed job leaves none behind.
class Claims {
 public:
  explicit Claims(std::filesystem::path directory);
  Claims(const Claims&) = delete;
  Claims& operator=(const Claims&) = delete;
  ~Claims();

  /// Throws InputError if another process holds `work`.
  void claim(const std::string& work);
  /// Waits until it is free.
  void wait_for(const std::string& work);

 private:
  bool lock(const std::string& work, int command);

  std::filesystem::path directory_;
  int descriptor_;
  bool warned_ = false;
};

}  // namespace fugacity
