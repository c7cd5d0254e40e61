// What a gauge file, its links and its neighbours say against the way in which it is measured.
#pragma once

#include <filesystem>
#include <map>
#include <vector>

#include "host/io/gauge/gauge_file.hpp"

namespace fugacity {

/// The doubts that follow from the file's header and links. `used` are the couplings of the measurement.
Diagnostics doubts_about_file(const GaugeFile& file, const Couplings& used);

/// Finds files of reweighting factors: any in a field's directory, and those of its run above it or in `dat`.
class WeightFiles {
 public:
  void add_doubt(const std::filesystem::path& field, Diagnostics& doubts);

 private:
  std::map<std::filesystem::path, std::vector<std::filesystem::path>> by_directory_;
};

}  // namespace fugacity
