// What a gauge file format provides. A new one is a file with a GaugeReader, and a row of the table in gauge_file.cpp.
#pragma once

#include <optional>

#include "cuda/api/setting_names.hpp"
#include "host/io/gauge/gauge_file.hpp"
#include "host/io/input_file.hpp"

namespace fugacity {

/// An observable that a file states, and the unit of its last printed digit.
struct StatedValue {
  double value = 0;
  double resolution = 0;
};

struct StoredField {
  GaugeField field;
  std::optional<StatedValue> plaquette{}, link_trace{};
  double rounding = 0;        ///< The unit of the last digit, if the links are text.
  bool is_unguarded = false;  ///< Only the links themselves can show damage, so they are searched for outliers.
  bool had_checksum = false;
  bool had_two_rows = false;
};

/// The user's extents, for a file that has none.
inline Extents given_extents(const std::optional<Extents>& extents, const std::string& what) {
  if (!extents)
    throw InputError(what + " does not state its extents; give them with " + setting_name("lattice") + " XxYxZxT");
  return *extents;
}

/// Reads one file of one format. A constructor reads the header and checks the file's size against it.
class GaugeReader {
 public:
  virtual ~GaugeReader() = default;
  [[nodiscard]] virtual GaugeHeader header() const = 0;
  /// Decodes the links and verifies the format's checksum. The checks that all formats share come later.
  virtual StoredField read_field() = 0;
};

/// Whether the content starts like that of a gauge file, and does not say that it is something else.
bool has_gauge_signature(InputFile& file);
/// Whether the file says that it holds something else in a gauge format's container, such as a propagator.
bool holds_other_data(InputFile& file);

/// An engine on one CPU thread, for checking links. Throws InputError if the lattice does not fit in memory.
std::unique_ptr<Engine> make_checking_engine(const Extents& extents);

}  // namespace fugacity
