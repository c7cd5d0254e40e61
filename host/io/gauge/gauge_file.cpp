// Picks the format by content, and applies the checks that all formats share.
#include "host/io/gauge/gauge_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "cuda/api/setting_names.hpp"
#include "host/io/atomic_file.hpp"
#include "host/io/gauge/boundary_phases.hpp"
#include "host/io/gauge/bridge_text.hpp"
#include "host/io/gauge/byte_order.hpp"
#include "host/io/gauge/ildg.hpp"
#include "host/io/gauge/milc.hpp"
#include "host/io/gauge/nersc.hpp"
#include "host/io/gauge/openqcd.hpp"
#include "host/io/hash.hpp"
#include "host/io/text/xml_text.hpp"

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
  const char* name;
  bool (*starts_like)(std::string_view first_bytes);
  std::unique_ptr<GaugeReader> (*open)(InputFile& file, const std::optional<Extents>& extents);
  bool (*holds_other_data)(InputFile& file) = nullptr;
};

/// The formats in the order in which they are tried. Those with a magic number come first.
constexpr std::array<GaugeFormat, 5> kFormats{{{"NERSC", starts_like_nersc, open_nersc, nersc_holds_other_data},
                                               {"ILDG or SciDAC", starts_like_ildg, open_ildg, lime_holds_other_data},
                                               {"MILC", starts_like_milc, open_milc},
                                               {"openQCD or DDalphaAMG", starts_like_openqcd, open_openqcd},
                                               {"Bridge++ text", starts_like_bridge_text, open_bridge_text}}};

const GaugeFormat* detect_format(InputFile& file) {
  const std::string first_bytes = file.first_bytes(512);
  const auto* const found =
      std::ranges::find_if(kFormats, [&](const GaugeFormat& format) { return format.starts_like(first_bytes); });
  return found == kFormats.end() ? nullptr : found;
}

/// Returns use(GaugeReader&). An InputError gets the file's name, and the format that was assumed.
template <class Use>
auto with_reader(const std::filesystem::path& path, const std::optional<Extents>& extents, const Use& use) {
  return with_input_file(path, [&](InputFile& file) {
    const GaugeFormat* const format = detect_format(file);
    if (format == nullptr) {
      if (file.first_bytes(1).empty()) throw InputError("the file is empty");
      throw InputError(
          "not a NERSC, ILDG, SciDAC, MILC, openQCD, DDalphaAMG or Bridge++ gauge file; it is damaged, in another "
          "format, or compressed by another program than gzip");
    }
    try {
      const std::unique_ptr<GaugeReader> reader = format->open(file, extents);
      const Extents stated = reader->header().extents;
      if (extents && *extents != stated) {
        throw InputError(
            fmt::format("the field is on lattice {}, not on {}", stated.to_string(), extents->to_string()));
      }
      return use(*reader);
    } catch (const InputError& error) {
      throw InputError(
          fmt::format("{} (read as {}{})", error.what(), file.is_compressed() ? "gzip-compressed " : "", format->name));
    }
  });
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
  const std::int64_t inexact = engine.count_links_outside_su3(kDoublePrecision.unitarity);
  if (inexact > 2 || engine.count_links_outside_su3(100 * kDoublePrecision.unitarity) == 0) return;
  throw InputError(fmt::format("{} link(s) are far less unitary than all the others; the file is damaged", inexact));
}

void check_stated(std::string_view name, double computed, const std::optional<StatedValue>& stated, double tolerance) {
  // A whole unit of the last digit, since writers may cut digits off instead of rounding.
  if (!stated || std::abs(computed - stated->value) <= stated->resolution + tolerance) return;
  throw InputError(fmt::format("the links have {} {:.12g}, but the header states {}", name, computed, stated->value));
}

/// Takes the quarks' boundary conditions out of the links.
RemovedPhases make_periodic(StoredField& stored, Engine& engine) {
  double trace = 0;
  const auto& links = stored.field.links;
  for (std::size_t at = 0; at < links.size(); at += 9) trace += (links[at] + links[at + 4] + links[at + 8]).real();
  RemovedPhases removed =
      stored.had_two_rows ? remove_sign_of_two_rows(stored.field, engine) : remove_boundary_phases(stored.field);
  if (removed.description.empty() || !stored.link_trace) return removed;
  // The stated link trace may be that with the phases. Two rows do not keep enough to tell.
  const double miss = std::abs(3 * trace / static_cast<double>(links.size()) - stored.link_trace->value);
  if (stored.had_two_rows || miss <= stored.link_trace->resolution + kSinglePrecision.observables)
    stored.link_trace.reset();
  return removed;
}

/// Quarks favour the real sector of the Polyakov loop. Another one means that the wrong cube root was taken.
void check_centre_sector(const GaugeFile& file) {
  const std::complex<double> loop = file.observables.polyakov;
  const bool is_significant = std::norm(loop) * file.field.extents.spatial_volume() > 1;
  if (!is_significant || std::abs(std::arg(loop)) < std::numbers::pi / 3) return;
  throw InputError(
      "the time links carry a phase that their determinants give only up to a cube root of 1, and the smallest one "
      "leaves the Polyakov loop outside the real sector; save the field without the quarks' boundary condition");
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
                   .c1 = header.c1,
                   .claims = header.claims,
                   .imaginary_mu = header.imaginary_mu,
                   .kappa_strange = header.kappa_strange,
                   .further = header.further};
  RemovedPhases removed;
  {
    StoredField stored = reader.read_field();
    removed = make_periodic(stored, *engine);
    const Precision precision = load_su3_links(*engine, stored.field, stored.rounding);
    if (stored.is_unguarded) check_for_outliers(*engine);
    result.checksum = field_checksum(stored.field);
    result.is_double_precision = precision.unitarity == kDoublePrecision.unitarity;
    result.had_checksum = stored.had_checksum;
    // The projection changes links in double precision by less than the check allows.
    const auto before = result.is_double_precision ? std::nullopt : std::optional(engine->observables());
    engine->reunitarize();
    result.observables = engine->observables();
    const GaugeObservables as_stored = before.value_or(result.observables);
    check_stated("plaquette", as_stored.plaquette, stored.plaquette, precision.observables);
    check_stated("link trace", as_stored.link_trace, stored.link_trace, precision.observables);
  }
  if (!result.position) result.slices = engine->ask(SlicePlaquetteQuery{});
  result.field = engine->store();
  result.removed_phases = removed.description;
  if (removed.is_centre_in_doubt) {
    check_centre_sector(result);
    result.removed_phases += " (the smallest of the three phases that fit the determinants)";
  }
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

bool has_gauge_signature(InputFile& file) { return detect_format(file) != nullptr && !holds_other_data(file); }

bool holds_other_data(InputFile& file) {
  const GaugeFormat* const format = detect_format(file);
  return format != nullptr && format->holds_other_data != nullptr && format->holds_other_data(file);
}

std::unique_ptr<Engine> make_checking_engine(const Extents& extents) {
  return make_engine(choose_devices({Backend::cpu, {}, 1}).devices.front(), extents);
}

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

std::optional<Couplings> stated_couplings_of(const GaugeFile& file) {
  if (!file.beta || !file.kappa || !file.csw || !file.c1) return std::nullopt;
  const QuarkAction quark{
      .kappa = *file.kappa, .csw = *file.csw, .imaginary_mu = file.imaginary_mu, .kappa_strange = file.kappa_strange};
  return Couplings{.extents = file.field.extents,
                   .beta = file.beta,
                   .quark = file.further.applied_to(quark),
                   .c1 = *file.c1,
                   .tadpole = file.further.tadpole,
                   .renormalized_anisotropy = file.further.renormalized_anisotropy};
}

GaugeHeader read_gauge_header(const std::filesystem::path& file, std::optional<Extents> extents) {
  return with_reader(file, extents, [](GaugeReader& reader) { return reader.header(); });
}

GaugeFile read_gauge_file(const std::filesystem::path& file, std::optional<Extents> extents) {
  return with_reader(file, extents, read_and_verify);
}

void GaugeEncoding::check() const {
  if (!format.known()) {
    throw InputError(fmt::format("the format '{}' cannot be written; {} takes {}", format, setting_name("format"),
                                 choices_of<WrittenFormat>()));
  }
  if (bits != 64 && (bits != 32 || format == WrittenFormat::openqcd)) {
    throw InputError(fmt::format("{} must be {} for {}, but is {}", setting_name("precision"),
                                 format == WrittenFormat::openqcd ? "64" : "32 or 64", format, bits));
  }
  if (format != WrittenFormat::ildg && (!logical_name.empty() || update))
    throw InputError(fmt::format("only ILDG files have {} and {}", setting_name("lfn"), setting_name("update")));
  if (!logical_name.empty() && !(logical_name.starts_with("lfn://") && is_uri(logical_name))) {
    throw InputError(fmt::format("{} must be a URI such as lfn://grid/collaboration/project/ensemble/name, but is '{}'",
                                 setting_name("lfn"), logical_name));
  }
  if (update.value_or(0) < 0) throw InputError(fmt::format("{} must not be negative", setting_name("update")));
}

bool GaugeEncoding::keeps_header_of(const GaugeFile& content) const {
  if (format != WrittenFormat::ildg) return format == WrittenFormat::nersc;
  return !logical_name.empty() || needs_new_format(content.further, content.c1);
}

void write_gauge_file(const std::filesystem::path& file, const GaugeFile& content, const GaugeEncoding& encoding) {
  encoding.check();
  const GaugeObservables observables = observables_to_write(file, content.field);
  if (encoding.format == WrittenFormat::ildg)
    return write_atomically(file, encode_ildg(content, observables, encoding));
  write_atomically(file, encoding.format == WrittenFormat::openqcd
                             ? encode_openqcd(content, observables)
                             : encode_nersc(content, observables, encoding.bits / 8));
}

}  // namespace fugacity
