// Tells gauge files from the rest of a directory. Passing over a damaged one would silently change the ensemble.
#include <fmt/format.h>

#include <algorithm>
#include <initializer_list>
#include <set>

#include "host/io/file_listing.hpp"
#include "host/io/gauge/gauge_format.hpp"
#include "host/io/text/field_name.hpp"
#include "host/io/text/text_file.hpp"

namespace fugacity {
namespace {

namespace fs = std::filesystem;

bool has_extension(const fs::path& file, std::initializer_list<std::string_view> extensions) {
  const std::string extension = lower_case(fs::path(uncompressed_name(file)).extension().string());
  return std::ranges::find(extensions, extension) != extensions.end();
}

bool is_named_as_companion(const fs::path& file) {
  return has_extension(file, {".h5", ".hdf5", ".toml", ".log", ".out", ".err", ".json", ".csv", ".xml", ".info", ".md",
                              ".md5", ".sha1", ".sha256", ".cksum", ".rng", ".tar"});
}

/// Whether the name is that of a transfer that is under way, or of a backup of a file that has been replaced.
bool is_named_as_temporary(const fs::path& file) {
  return file.native().ends_with('~') || file.extension().native().starts_with(".tmp") ||
         has_extension(file, {".tmp", ".temp", ".part", ".partial", ".filepart", ".incomplete", ".download",
                              ".crdownload", ".bak", ".old", ".orig"});
}

/// Whether the file is a link such as `latest` whose target is gone, or an archive beside the file that it holds.
bool is_leftover(const fs::path& file) {
  std::error_code ignored;
  const std::string name = file.filename();
  const std::string unpacked = uncompressed_name(file);
  if (unpacked != name && !name.ends_with(".gz")) return fs::exists(file.parent_path() / unpacked, ignored);
  return fs::is_symlink(file, ignored) && !fs::exists(file, ignored) && !file.has_extension() &&
         name.find_first_of("0123456789") == std::string::npos;
}

enum class Content { field, other_data, text, unknown, unreadable, temporary };

struct Candidate {
  fs::path file;
  Content content = Content::unknown;
  std::uintmax_t size = 0;  ///< The bytes on disk.
  std::string failure{};    ///< Why the file is unreadable, if it is.

  [[nodiscard]] fs::path family() const {
    return fs::weakly_canonical(fs::absolute(file).parent_path()) / name_skeleton(file);
  }
};

Content content_of(InputFile& input) {
  const std::string start = input.first_bytes(512);
  try {
    if (holds_other_data(input)) return Content::other_data;
  } catch (const InputError&) {
    return Content::field;  // Reading it will name the damage.
  }
  if (has_gauge_signature(input)) return Content::field;
  const auto is_text = [](unsigned char byte) { return byte >= ' ' || byte == '\t' || byte == '\n' || byte == '\r'; };
  return !start.empty() && std::ranges::all_of(start, is_text) ? Content::text : Content::unknown;
}

Candidate examine(const fs::path& file) {
  std::error_code ignored;
  Candidate candidate{file, Content::temporary, fs::file_size(file, ignored)};
  if (is_named_as_temporary(file) || is_leftover(file)) return candidate;
  try {
    candidate.content = with_input_file(file, content_of);
  } catch (const InputError& error) {
    candidate.content = Content::unreadable;
    candidate.failure = error.what();
  }
  return candidate;
}

/// Throws InputError for a file that is no field, but is evidently meant as one.
void check_the_rest(std::span<const Candidate> candidates) {
  std::set<fs::path> families;
  std::set<std::string> skeletons;
  std::set<std::uintmax_t> sizes;
  for (const Candidate& field : candidates) {
    if (field.content != Content::field) continue;
    families.insert(field.family());
    skeletons.insert(name_skeleton(field.file));
    if (field.file.filename() == uncompressed_name(field.file)) sizes.insert(field.size);
  }
  for (const Candidate& candidate : candidates) {
    const auto& [file, content, size, failure] = candidate;
    if (content == Content::field || content == Content::temporary) continue;
    const bool is_companion = is_named_as_companion(file);
    if (content == Content::unreadable && !is_companion) throw InputError(failure);
    const bool by_name = content != Content::other_data &&
                         has_extension(file, {".nersc", ".ildg", ".lime", ".scidac", ".milc", ".cnfg"});
    const bool is_like_a_field = skeletons.contains(name_skeleton(file)) || (sizes.contains(size) && !is_companion);
    if (!by_name && !(content == Content::unknown && is_like_a_field) && !families.contains(candidate.family()))
      continue;
    throw InputError(fmt::format("{}: by its {} this is a gauge file, but it {}; mend it or move it away",
                                 file.string(), by_name ? "name" : "neighbours",
                                 size == 0 ? "is empty"
                                 : content == Content::other_data
                                     ? "holds other data"
                                     : "is damaged, in an unknown format, or compressed by another program than gzip"));
  }
}

/// Keeps each file once. A link to a file of its own family, as conf.5 to conf.4, stands for a trajectory of its own.
std::vector<fs::path> distinct_files(const std::vector<fs::path>& files) {
  const std::vector<fs::path> originals = without_aliases(files);
  const std::set<fs::path> is_original(originals.begin(), originals.end());
  std::set<fs::path> seen;
  std::vector<fs::path> distinct;
  for (const fs::path& file : files) {
    const fs::path family = Candidate{file}.family();
    const bool counts = is_original.contains(file) || family == Candidate{fs::weakly_canonical(file)}.family();
    if (counts && seen.insert(family.parent_path() / file.filename()).second) distinct.push_back(file);
  }
  return distinct;
}

}  // namespace

GaugeSearchResult search_gauge_files(std::span<const fs::path> files_or_directories) {
  // A shell's * names the same files as the directory does, so both are sifted alike.
  std::vector<fs::path> files;
  std::vector<fs::path> directories;
  GaugeSearchResult result;
  for (const fs::path& path : files_or_directories) {
    if (is_input_directory(path)) directories.push_back(path);
    const std::vector<fs::path> found = fs::is_directory(path) ? list_files(path) : std::vector{path};
    if (found.empty()) result.passed_over.push_back(path);
    files.insert(files.end(), found.begin(), found.end());
  }
  if (directories.empty() && files.size() == 1) return {files, {}};

  std::vector<Candidate> candidates(files.size());
  std::ranges::transform(files, candidates.begin(), examine);
  check_the_rest(candidates);
  for (const Candidate& candidate : candidates)
    (candidate.content == Content::field ? result.fields : result.passed_over).push_back(candidate.file);
  if (result.fields.empty()) {
    if (directories.empty()) return {distinct_files(files), {}};  // Reading them will tell what is wrong.
    throw InputError(fmt::format("there is no gauge file in {}", directories.front().string()));
  }
  return {distinct_files(result.fields), without_aliases(std::move(result.passed_over))};
}

}  // namespace fugacity
