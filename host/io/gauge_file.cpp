// Picks the format by content, and applies the checks that all formats share.
#include "host/io/gauge_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "host/io/atomic_file.hpp"
#include "host/io/byte_order.hpp"
#include "host/io/hash.hpp"
#include "host/io/nersc.hpp"

namespace fugacity {
namespace {

/// How far links may lie from SU(3), and their observables from the stated ones beyond the printed digits.
struct Precision {
  double unitarity;
  double observables;
};
constexpr Precision kDoublePrecision{1e-12, 1e-10};
constexpr Precision kSinglePrecision{1e-5, 1e-6};

struct GaugeFormat {
  std::string_view name;
  bool (*starts_like)(std::string_view first_bytes);
  /// Null for a format that we only name when we refuse it.
  std::unique_ptr<GaugeReader> (*open)(InputFile& file, const std::optional<Extents>& extents);
};

bool starts_like_lime(std::string_view first_bytes) { return first_bytes.starts_with("\x45\x67\x89\xab"); }

bool starts_like_milc(std::string_view first_bytes) {
  constexpr std::int32_t kMagic = 20103;
  return first_bytes.size() >= sizeof kMagic &&
         (load_number<std::int32_t>(first_bytes.data(), std::endian::big) == kMagic ||
          load_number<std::int32_t>(first_bytes.data(), std::endian::little) == kMagic);
}

constexpr std::array<GaugeFormat, 3> kFormats{{{"NERSC", starts_like_nersc, open_nersc},
                                               {"ILDG or SciDAC (LIME)", starts_like_lime, nullptr},
                                               {"MILC", starts_like_milc, nullptr}}};

const GaugeFormat* detect_format(InputFile& file) {
  const std::string first_bytes = file.first_bytes(512);
  for (const GaugeFormat& format : kFormats) {
    if (format.starts_like(first_bytes)) return &format;
  }
  return nullptr;
}

std::unique_ptr<GaugeReader> open_reader(InputFile& file, const std::optional<Extents>& extents) {
  if (file.size() == 0) throw InputError("the file is empty");
  const GaugeFormat* const format = detect_format(file);
  if (format == nullptr) throw InputError("not a NERSC gauge file; it is damaged, or in a format that cannot be read");
  if (format->open == nullptr) {
    throw InputError(fmt::format("the {} format cannot be read; convert the file to NERSC", format->name));
  }
  std::unique_ptr<GaugeReader> reader = format->open(file, extents);
  const Extents stated = reader->header().extents;
  if (extents && *extents != stated) {
    throw InputError(fmt::format("the field is on lattice {}, not on {}", stated.to_string(), extents->to_string()));
  }
  return reader;
}

std::unique_ptr<Engine> make_checking_engine(const Extents& extents) {
  const std::vector<Device> cpus = find_cpus(1);
  if (cpus.empty()) throw InputError("this build holds no code for this processor; rebuild it on this machine");
  return make_engine(cpus.front(), extents);
}

/// Loads the field, and returns the precision that its links really have: 64-bit files often hold 32-bit values.
Precision load_su3_links(Engine& engine, const GaugeField& field) {
  const auto is_finite = [](std::complex<double> z) { return std::isfinite(z.real()) && std::isfinite(z.imag()); };
  if (!std::all_of(field.links.begin(), field.links.end(), is_finite)) {
    throw InputError("the links hold numbers that are not finite");
  }
  engine.load(field);
  if (engine.count_links_outside_su3(kDoublePrecision.unitarity) == 0) return kDoublePrecision;
  const std::int64_t outside = engine.count_links_outside_su3(kSinglePrecision.unitarity);
  if (outside == 0) return kSinglePrecision;
  throw InputError(fmt::format("{} of {} links are not in SU(3) to within {:g}", outside,
                               std::int64_t{kDimensions} * field.extents.volume(), kSinglePrecision.unitarity));
}

void check_stated(std::string_view name, double computed, const std::optional<StatedValue>& stated, double tolerance) {
  // A whole unit of the last digit, since writers may cut digits off instead of rounding.
  if (!stated || std::abs(computed - stated->value) <= stated->resolution + tolerance) return;
  throw InputError(fmt::format("the links have {} {:.12g}, but the header states {}", name, computed, stated->value));
}

GaugeFile read_and_verify(GaugeReader& reader) {
  const GaugeHeader header = reader.header();
  // The engine comes first, since it refuses a lattice that does not fit in memory.
  const std::unique_ptr<Engine> engine = make_checking_engine(header.extents);
  GaugeFile result{.format = header.format,
                   .position = header.position,
                   .beta = header.beta,
                   .kappa = header.kappa,
                   .csw = header.csw,
                   .c1 = header.c1};
  {
    const StoredField stored = reader.read_field();
    const Precision precision = load_su3_links(*engine, stored.field);
    const GaugeObservables as_stored = engine->observables();
    check_stated("plaquette", as_stored.plaquette, stored.plaquette, precision.observables);
    check_stated("link trace", as_stored.link_trace, stored.link_trace, precision.observables);
    result.checksum = field_checksum(stored.field);
  }
  engine->reunitarize();
  result.observables = engine->observables();
  result.field = engine->store();
  return result;
}

GaugeObservables observables_to_write(const std::filesystem::path& file, const GaugeField& field) {
  const std::unique_ptr<Engine> engine = make_checking_engine(field.extents);
  try {
    load_su3_links(*engine, field);
  } catch (const InputError& error) {
    throw ComputationError(fmt::format("cannot write {}: {}", file.string(), error.what()));
  }
  return engine->observables();
}

}  // namespace

bool has_gauge_signature(InputFile& file) { return detect_format(file) != nullptr; }

std::uint64_t field_checksum(const GaugeField& field) {
  std::string bytes(field.links.size() / 9 * 6 * 2 * sizeof(double), '\0');
  char* next = bytes.data();
  for (std::size_t entry = 0; entry < field.links.size(); ++entry) {
    if (entry % 9 >= 6) continue;
    for (const double part : {field.links[entry].real(), field.links[entry].imag()}) {
      store_number(next, part, std::endian::little);
      next += sizeof part;
    }
  }
  return stable_hash(bytes);
}

GaugeHeader read_gauge_header(const std::filesystem::path& file, std::optional<Extents> extents) {
  return with_input_file(file, [&](InputFile& input) { return open_reader(input, extents)->header(); });
}

GaugeFile read_gauge_file(const std::filesystem::path& file, std::optional<Extents> extents) {
  return with_input_file(file, [&](InputFile& input) { return read_and_verify(*open_reader(input, extents)); });
}

void write_gauge_file(const std::filesystem::path& file, const GaugeFile& content) {
  write_atomically(file, encode_nersc(content, observables_to_write(file, content.field)));
}

}  // namespace fugacity
