#include "host/io/qcdml/archive_metadata.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <sstream>

#include "cuda/api/errors.hpp"
#include "host/io/text/lenient_toml.hpp"
#include "host/io/text/text_file.hpp"
#include "host/io/text/xml_text.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

enum class MetadataKind { text, uri, day, moment, orcid };

struct MetadataKey {
  std::string name;
  MetadataKind kind;
  const char* meaning;
};

const std::vector<MetadataKey>& metadata_keys() {
  using enum MetadataKind;
  static const std::vector<MetadataKey> keys{
      {"ensemble_uri", uri, "the ensemble's name in ILDG, mc://..."},
      {"name", text, "who generated the fields"},
      {"institution", text, "of that person"},
      {"orcid", orcid, "of that person"},
      {"date", moment, "when the fields were generated"},
      {"machine", text, "the computer that generated them"},
      {"machine_institution", text, "who runs that computer"},
      {"machine_type", text, "its kind"},
      {"code", text, "the program that generated the fields"},
      {"code_version", text, "the version of the program that generated the fields"},
      {"code_date", moment, "when that program was built"},
      {"series", text, "the name of the Markov chain within the ensemble"},
      {"collaboration", text, "who owns the ensemble"},
      {"project", text, "the project to which it belongs"},
      {"label", text, "a short name of the ensemble"},
      {"license", uri, "the URI of its licence"},
      {"embargo_end", day, "the day from which the licence holds"},
      {"funder", text, "who paid for it"},
      {"award", text, "the number of that grant"},
      {"glossary", uri, "the URI of a document on its action and algorithm"},
      {"reference", text, "a citation for its algorithm"}};
  return keys;
}

/// A date or a time of TOML, in quotes or not, as xs:date or xs:dateTime. Empty if it is none.
std::string calendar_text(const toml::node& node, MetadataKind kind) {
  if (const auto* const text = node.as_string()) {
    if (text->get().find_first_not_of("0123456789-+:.TZ ") != std::string::npos) return "";
    try {
      const toml::table unquoted = toml::parse("value = " + text->get());
      return calendar_text(*unquoted.get("value"), kind);
    } catch (const toml::parse_error&) {
      return "";
    }
  }
  std::ostringstream out;
  if (const auto day = node.value_exact<toml::date>()) out << *day << (kind == MetadataKind::moment ? "T00:00:00" : "");
  if (const auto moment = node.value_exact<toml::date_time>(); moment && kind == MetadataKind::moment) out << *moment;
  return out.str();
}

/// The schemas do not take the check digit X.
bool is_orcid(std::string text) {
  std::ranges::replace_if(
      text, [](char c) { return c >= '0' && c <= '9'; }, '0');
  return text == "0000-0000-0000-0000";
}

std::string checked_metadata(const toml::node& node, const MetadataKey& key) {
  const auto demand = [&](bool condition, std::string_view rule) {
    if (!condition) throw InputError(fmt::format("{} must be {}", key.name, rule));
  };
  if (key.kind == MetadataKind::day || key.kind == MetadataKind::moment) {
    std::string text = calendar_text(node, key.kind);
    demand(!text.empty(), key.kind == MetadataKind::day ? "a date such as 2026-05-31"
                                                        : "a date such as 2026-05-31 or 2026-05-31T14:30:00Z");
    return text;
  }
  // A version such as 1.10 would lose a digit as a number.
  demand(node.is_string() || node.is_integer(), "text in quotes");
  std::string text(trimmed(node.is_string() ? node.value_or("") : std::to_string(node.value_or(std::int64_t{0}))));
  demand(!text.empty() && std::ranges::none_of(text, [](unsigned char c) { return c < ' '; }), "one line of text");
  demand(key.kind != MetadataKind::uri || is_uri(text), "a URI with its scheme, and without blanks");
  demand(key.kind != MetadataKind::orcid || is_orcid(text), "four groups of four digits; leave out one that ends in X");
  return text;
}

}  // namespace

ArchiveMetadata::ArchiveMetadata(const std::filesystem::path& file) : file_(file) {
  const std::vector<std::string> names = transformed(metadata_keys(), &MetadataKey::name);
  const toml::table table = read_lenient_toml(file, names);
  for (const auto& [spelling, node] : table) {
    try {
      const std::string name = replaced(replaced(lower_case(spelling.str()), "-", "_"), "licence", "license");
      const auto key = std::ranges::find(metadata_keys(), name, &MetadataKey::name);
      if (key == metadata_keys().end())
        throw InputError(fmt::format("unknown key '{}'{}", spelling.str(), suggestion(name, names)));
      if (!values_.emplace(name, checked_metadata(node, *key)).second) throw InputError(name + " is given twice");
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}, line {}: {}", file_, node.source().begin.line, error.what()));
    }
  }
}

void ArchiveMetadata::require(std::initializer_list<std::string> keys) const {
  std::vector<std::string> missing;
  for (const MetadataKey& key : metadata_keys()) {
    if (!has(key.name) && std::ranges::count(keys, key.name) > 0)
      missing.push_back(fmt::format("{} ({})", key.name, key.meaning));
  }
  if (!missing.empty()) throw InputError(fmt::format("{} lacks {}", file_, fmt::join(missing, ", ")));
}

const std::string& ArchiveMetadata::at(const std::string& key) const {
  require({key});
  return values_.at(key);
}

}  // namespace fugacity
