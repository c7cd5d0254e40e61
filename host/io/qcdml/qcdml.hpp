// The two documents of QCDml 2.0, with which ILDG's catalogue describes a gauge file and its ensemble.
#pragma once

#include <string>

#include "host/io/gauge/gauge_file.hpp"
#include "host/io/qcdml/archive_metadata.hpp"

namespace fugacity {

/// Describes the ILDG file that write_gauge_file makes of these arguments. Throws InputError if metadata are missing.
std::string qcdml_configuration(const GaugeFile& content, const GaugeEncoding& encoding,
                                const ArchiveMetadata& metadata);

/// Describes the ensemble of a field that this program generated. Throws InputError for any other field, for an action
/// that the schema cannot describe, and if metadata are missing.
std::string qcdml_ensemble(const GaugeFile& content, const ArchiveMetadata& metadata);

}  // namespace fugacity
