#include "host/output/report/report_directory.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <iterator>
#include <set>
#include <sstream>

#include "host/io/atomic_file.hpp"
#include "host/io/hash.hpp"

namespace fugacity {
namespace {

namespace fs = std::filesystem;

/// Paths relative to the report's directory, or lines of its list.
using Names = std::set<std::string>;

constexpr const char* kListName = ".fugacity-report";
constexpr const char* kPageName = "index.html";
constexpr const char* kUndrawn =
    " undrawn";  ///< In the list, in place of the hash of a picture that gnuplot did not draw.
constexpr std::array kAttachments{"methods.tex", "references.bib", "provenance.json"};
constexpr std::array kFolders{"figures", "tables"};

/// The regular files at the places where a report has its own.
Names report_files(const fs::path& directory) {
  Names names;
  const auto add = [&](const fs::path& name) {
    if (fs::is_regular_file(fs::symlink_status(directory / name))) names.insert(name);
  };
  add(kPageName);
  std::ranges::for_each(kAttachments, add);
  for (const char* const folder : kFolders) {
    if (!fs::is_directory(directory / folder)) continue;
    for (const fs::path& file : fs::directory_iterator(directory / folder)) add(folder / file.filename());
  }
  return names;
}

std::string list_line(const fs::path& directory, const std::string& name) {
  return fmt::format("{} {:016x}", name, stable_hash(whole_file(directory / name)));
}

/// The SVG and PDF files that a gnuplot script draws. None for any other file.
std::vector<std::string> pictures_of(const std::string& name) {
  if (!name.ends_with(".gp")) return {};
  return {fs::path(name).replace_extension(".svg"), fs::path(name).replace_extension(".pdf")};
}

/// The files of a report that has no list. A page of release 0.1 links to all its files but the empty tables. A later
/// page that has lost its list names them in <code> elements.
Names files_of_unlisted_report(const fs::path& directory, const Names& present, const Names& drafted) {
  const std::string page = present.contains(kPageName) ? whole_file(directory / kPageName) : "";
  if (page.find("<p>Written by fugacity ") == std::string::npos) return {};
  Names own{kPageName};
  constexpr std::string_view kLink = "<a href=\"";
  for (auto at = page.find(kLink); at != std::string::npos; at = page.find(kLink, at)) {
    at += kLink.size();
    const std::string name = page.substr(at, page.find('"', at) - at);
    if (present.contains(name)) own.insert(name);
  }
  Names stems;
  constexpr std::string_view kCode = "<code>";
  for (auto at = page.find(kCode); at != std::string::npos; at = page.find(kCode, at)) {
    at += kCode.size();
    std::istringstream words(page.substr(at, page.find('<', at) - at));
    stems.insert(std::istream_iterator<std::string>(words), {});
  }
  for (const std::string& name : present) {
    const bool is_empty_table = name.starts_with("tables/") && name.ends_with(".csv") && fs::is_empty(directory / name);
    if (is_empty_table || (drafted.contains(name) && stems.contains(fs::path(name).stem()))) own.insert(name);
  }
  return own;
}

/// The files that the last report wrote, and that are still as it wrote them.
Names own_files(const fs::path& directory, const Names& drafted) {
  const Names present = report_files(directory);
  std::ifstream list(directory / kListName);
  if (!list) return files_of_unlisted_report(directory, present, drafted);
  Names lines;
  Names listed;
  for (std::string line; std::getline(list, line);) {
    lines.insert(line);
    listed.insert(line.substr(0, line.find(' ')));
  }
  Names own;
  for (const std::string& name : present) {
    if (!listed.contains(name) || !lines.contains(list_line(directory, name))) continue;
    own.insert(name);
    // Where gnuplot was missing, our script may have drawn its picture since.
    for (const std::string& picture : pictures_of(name)) {
      if (present.contains(picture) && lines.contains(picture + kUndrawn)) own.insert(picture);
    }
  }
  return own;
}

bool is_in_the_way(const fs::path& directory, const std::string& name, const Names& own) {
  return fs::exists(fs::symlink_status(directory / name)) && !own.contains(name);
}

void write_list(const fs::path& directory, const Names& lines) {
  write_atomically(directory / kListName, fmt::format("{}\n", fmt::join(lines, "\n")));
}

}  // namespace

ReportDirectory::ReportDirectory(fs::path directory) : directory_(std::move(directory)) {
  if (is_in_the_way(directory_, kPageName, own_files(directory_, {}))) {
    throw InputError(fmt::format("{} is not a page as `report` wrote it; move it away, or choose another directory",
                                 (directory_ / kPageName).string()));
  }
  for (const char* const folder : kFolders) ensure_writable_directory(directory_ / folder);
  std::string name = directory_ / ".fugacity-draft-XXXXXX";
  if (mkdtemp(name.data()) == nullptr)
    throw InputError(fmt::format("cannot write in directory {}: {}", directory_.string(), std::strerror(errno)));
  draft_ = name;
}

ReportDirectory::~ReportDirectory() {
  std::error_code ignored;
  fs::remove_all(draft_, ignored);
}

WrittenReport ReportDirectory::publish(WrittenReport report) const {
  Names drafted = report_files(draft_);
  const Names own = own_files(directory_, drafted);
  std::erase_if(drafted, [&](const std::string& name) {
    if (!is_in_the_way(directory_, name, own)) return false;
    const bool is_equal = fs::is_regular_file(fs::symlink_status(directory_ / name)) &&
                          whole_file(directory_ / name) == whole_file(draft_ / name);
    if (!is_equal) report.warnings.add({Code::changed_report_file, name});
    return !is_equal;
  });
  Names new_lines;
  for (const std::string& name : drafted) {
    new_lines.insert(list_line(draft_, name));
    for (const std::string& picture : pictures_of(name)) {
      if (!drafted.contains(picture) && !is_in_the_way(directory_, picture, own)) new_lines.insert(picture + kUndrawn);
    }
  }
  // Meanwhile both reports are listed, so that a kill leaves no file of ours unknown.
  Names both = new_lines;
  for (const std::string& name : own) both.insert(list_line(directory_, name));
  write_list(directory_, both);
  for (const std::string& name : own) {
    if (!drafted.contains(name)) fs::remove(directory_ / name);
  }
  for (const std::string& name : drafted) {
    std::error_code on_other_file_system;
    fs::rename(draft_ / name, directory_ / name, on_other_file_system);
    if (on_other_file_system) write_atomically(directory_ / name, whole_file(draft_ / name));
  }
  write_list(directory_, new_lines);
  report.page = directory_ / kPageName;
  return report;
}

WrittenReport publish_page(const fs::path& directory, const std::string& title, const FigureOptions& options,
                           const std::function<void(Page&)>& fill) {
  std::optional<ReportDirectory> place;
  if (!options.only_lists) place.emplace(directory);
  Page page(place ? place->draft() : directory, title, options);
  fill(page);
  return place ? place->publish(page.finish()) : page.finish();
}

}  // namespace fugacity
