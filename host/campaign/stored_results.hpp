// The measurements in an output directory, and what has become of their gauge files.
#pragma once

#include <filesystem>
#include <span>
#include <vector>

#include "host/model/measurement.hpp"

namespace fugacity {

struct StoredResult {
  std::filesystem::path file;
  Measurement measurement;        ///< With `places` as they are now.
  std::vector<FieldPlace> known;  ///< What the result file says of the places, or implies well enough.
  bool has_other_news = false;    ///< Something else than the places has changed.
  bool is_replaced = false;       ///< Every file that it stood for now holds another field.

  [[nodiscard]] bool is_outdated() const;
};

/// The results in the directory itself, which need not exist.
std::vector<StoredResult> read_stored_results(const std::filesystem::path& directory);

/// Follows directories that were moved or typed in another way, and forgets places that were renamed or now hold
/// another field. A result may be left without a place. `inputs` describe the gauge files at hand.
void follow_files(std::span<StoredResult> results, std::span<const Measurement> inputs);

/// Whether a gauge file lies at this place, compressed or not.
bool is_occupied(const FieldPlace& place);

/// Sets replaced results aside, and writes where the fields of the others are. Several processes may do so at once.
void update_stored_results(std::span<const StoredResult> results);

}  // namespace fugacity
