// Picks the format by content, and applies the checks that all formats share.
#include "host/io/gauge_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "host/io/atomic_file.hpp"
#include "host/io/bridge_text.hpp"
#include "host/io/byte_order.hpp"
#include "host/io/hash.hpp"
#include "host/io/ildg.hpp"
#include "host/io/milc.hpp"
#include "host/io/nersc.hpp"
#include "host/io/openqcd.hpp"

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
  bool (*starts_like)(std::string_view first_bytes);
  std::unique_ptr<GaugeReader> (*open)(InputFile& file, const std::optional<Extents>& extents);
};

/// Those with a magic number come first.
constexpr std::array<GaugeFormat, 5> kFormats{{{starts_like_nersc, open_nersc},
                                               {starts_like_ildg, open_ildg},
                                               {starts_like_milc, open_milc},
                                               {starts_like_openqcd, open_openqcd},
                                               {starts_like_bridge_text, open_bridge_text}}};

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
  if (format == nullptr) {
    throw InputError(
        "not a NERSC, ILDG, SciDAC, MILC, openQCD or Bridge++ gauge file; it is damaged, compressed or in another "
        "format");
  }
  std::unique_ptr<GaugeReader> reader = format->open(file, extents);
  const Extents stated = reader->header().extents;
  if (extents && *extents != stated) {
    throw InputError(fmt::format("the field is on lattice {}, not on {}", stated.to_string(), extents->to_string()));
  }
  return reader;
}

std::unique_ptr<Engine> make_checking_engine(const Extents& extents) {
  return make_engine(choose_devices({Backend::cpu, {}, 1}).devices.front(), extents);
}

/// Loads the field, and returns the precision that its links really have: 64-bit files often hold 32-bit values.
Precision load_su3_links(Engine& engine, const GaugeField& field, double rounding = 0) {
  const auto is_finite = [](std::complex<double> z) { return std::isfinite(z.real()) && std::isfinite(z.imag()); };
  if (!std::all_of(field.links.begin(), field.links.end(), is_finite)) {
    throw InputError("the links hold numbers that are not finite");
  }
  engine.load(field);
  if (engine.count_links_outside_su3(kDoublePrecision.unitarity) == 0) return kDoublePrecision;
  // Text may have as few as four decimals.
  const Precision coarse{std::clamp(10 * rounding, kSinglePrecision.unitarity, 1.01e-3), kSinglePrecision.observables};
  const std::int64_t outside = engine.count_links_outside_su3(coarse.unitarity);
  if (outside == 0) return coarse;
  throw InputError(fmt::format("{} of {} links are not in SU(3) to within {:g}", outside,
                               std::int64_t{kDimensions} * field.extents.volume(), coarse.unitarity));
}

/// Rounding affects all links alike. One or two that stand out by orders of magnitude have a changed digit.
void check_for_outliers(Engine& engine) {
  const std::int64_t rough = engine.count_links_outside_su3(kDoublePrecision.unitarity);
  if (rough > 2 || engine.count_links_outside_su3(100 * kDoublePrecision.unitarity) == 0) return;
  throw InputError(fmt::format("{} link(s) are far less unitary than all the others; the file is damaged", rough));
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
    const Precision precision = load_su3_links(*engine, stored.field, stored.rounding);
    if (stored.is_unguarded) check_for_outliers(*engine);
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

void GaugeEncoding::check() const {
  if (format != "nersc" && format != "ildg" && format != "openqcd") {
    throw InputError(fmt::format("the format '{}' cannot be written; --format takes nersc, ildg or openqcd", format));
  }
  if (bits != 64 && (bits != 32 || format == "openqcd")) {
    throw InputError(
        fmt::format("--precision must be {} for {}, but is {}", format == "openqcd" ? "64" : "32 or 64", format, bits));
  }
}

void write_gauge_file(const std::filesystem::path& file, const GaugeFile& content, const GaugeEncoding& encoding) {
  encoding.check();
  const GaugeObservables observables = observables_to_write(file, content.field);
  const auto encode = encoding.format == "ildg" ? encode_ildg : encode_nersc;
  write_atomically(file, encoding.format == "openqcd" ? encode_openqcd(content, observables)
                                                      : encode(content, observables, encoding.bits / 8));
}

}  // namespace fugacity
