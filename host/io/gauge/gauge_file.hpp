// Gauge fields on disk, whatever their format. A bad file gives an InputError that names it and the cause.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "cuda/api/engine.hpp"
#include "cuda/api/queries/link_profiles.hpp"
#include "host/model/measurement.hpp"

namespace fugacity {

/// What the writer of a file claims, whichever program it was.
struct WriterClaims {
  std::optional<std::int64_t> trajectory{};  ///< The trajectory. Some writers put the same number in every file.
  std::string couplings{};  ///< The couplings as text, only to tell ensembles apart: they can belong to another action.
  std::multimap<std::string, std::string> stated{};  ///< The result of find_stated_couplings.
};

/// What a file says about itself. Only files of this program state a position and couplings.
struct GaugeHeader {
  std::string format{};
  Extents extents{};
  std::optional<ChainPosition> position{};
  std::optional<double> beta{}, kappa{}, csw{}, c1{};
  WriterClaims claims{};
  std::optional<double> plaquette{};  ///< The stated plaquette of a 64-bit NERSC file with a position; not verified.
  double imaginary_mu = 0;
  double kappa_strange = 0;
  FurtherCouplings further{};
};

struct GaugeFile {
  GaugeField field{};
  std::string format{};
  GaugeObservables observables{};
  std::uint64_t checksum = 0;  ///< field_checksum of the links as stored, before reunitarisation.
  std::optional<ChainPosition> position{};
  std::optional<double> beta{}, kappa{}, csw{}, c1{};
  WriterClaims claims{};
  bool had_checksum = false;  ///< The file stated a checksum of its links, which was verified.
  /// Whether the stored links are in SU(3) to double precision, whatever the size of their numbers.
  bool is_double_precision = false;
  std::string removed_phases{};  ///< Describes the quarks' boundary phases that were taken out of the links, if any.
  double imaginary_mu = 0;       ///< μ_I / T of the quarks with which the field was made.
  double kappa_strange = 0;      ///< K_s of those sea quarks, or 0.
  std::vector<SlicePlaquettes> slices{};  ///< The plaquettes by slice. Empty for a field that states its position.
  FurtherCouplings further{};             ///< Those of the action with which the field was made.
};

/// The couplings with which the field was generated, if the file states them.
std::optional<Couplings> stated_couplings_of(const GaugeFile& file);

/// A hash of the first two rows of every link. They fix the field, and every format stores them.
std::uint64_t field_checksum(const GaugeField& field);

/// Checks that the file has the right size, and reads links only to tell openQCD's layout from DDalphaAMG's.
/// `extents`, if given, must be those of the file; a file that states none needs them.
GaugeHeader read_gauge_header(const std::filesystem::path& file, std::optional<Extents> extents = {});

/// Verifies size, checksum, finiteness, unitarity, and the stated plaquette and link trace. Then reunitarises.
GaugeFile read_gauge_file(const std::filesystem::path& file, std::optional<Extents> extents = {});

enum class WrittenFormat { nersc, ildg, openqcd };
constexpr auto vocabulary(WrittenFormat /*any*/) { return Vocabulary<3>{"format", {"nersc", "ildg", "openqcd"}}; }

struct GaugeEncoding {
  Named<WrittenFormat> format = WrittenFormat::nersc;
  int bits = 64;  ///< The bits of a real number: 64, or 32 except for openqcd.
  /// The logical file name under which an ILDG file is archived, and its number of Monte Carlo updates.
  std::string logical_name{};
  std::optional<std::int64_t> update{};

  /// Whether a file of this content keeps its position and couplings. NERSC always does. ILDG does if it has a logical
  /// name, or an action that earlier releases would misread; otherwise the copy is an outside field.
  [[nodiscard]] bool keeps_header_of(const GaugeFile& content) const;
  /// Throws InputError for an unknown format, or bits or labels that it cannot have.
  void check() const;
};

/// Writes three rows of each link, atomically. Equal content gives equal bytes.
/// Takes the field, the position and the couplings from `content`, and computes the rest from the field.
void write_gauge_file(const std::filesystem::path& file, const GaugeFile& content, const GaugeEncoding& encoding = {});

struct GaugeSearchResult {
  std::vector<std::filesystem::path> fields;
  std::vector<std::filesystem::path> passed_over;  ///< Other files, and named directories that are empty.
};

/// The gauge files among the named files, as given, and in and below each directory, in natural order; each file once.
/// Throws InputError if there is none, or if a file that is evidently a gauge file has no known format.
GaugeSearchResult search_gauge_files(std::span<const std::filesystem::path> files_or_directories);
/// The `fields` of search_gauge_files.
std::vector<std::filesystem::path> find_gauge_files(std::span<const std::filesystem::path> files_or_directories);

}  // namespace fugacity
