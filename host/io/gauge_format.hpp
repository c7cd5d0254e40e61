// What a gauge file format provides. A new one is a file with a GaugeReader, and a row of the table in gauge_file.cpp.
#pragma once

#include <optional>

#include "host/io/gauge_file.hpp"
#include "host/io/input_file.hpp"

namespace fugacity {

/// An observable that a file states, and the unit of its last printed digit.
struct StatedValue {
  double value = 0;
  double resolution = 0;
};

struct StoredField {
  GaugeField field;
  std::optional<StatedValue> plaquette, link_trace;
};

/// Its constructor reads the header and checks the file's size against it.
class GaugeReader {
 public:
  virtual ~GaugeReader() = default;
  [[nodiscard]] virtual GaugeHeader header() const = 0;
  /// Decodes the links and verifies the format's checksum. The checks that all formats share come later.
  virtual StoredField read_field() = 0;
};

/// Whether the content starts like that of a gauge file, in a format that we can read or only name.
bool has_gauge_signature(InputFile& file);

}  // namespace fugacity
