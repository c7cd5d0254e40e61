#include "host/campaign/run_file.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>

namespace fugacity {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kEnsembleKey = "ensemble";

std::string scalar_text(const toml::node& node) {
  if (const auto* text = node.as_string()) return text->get();
  if (const auto* integer = node.as_integer()) return fmt::format("{}", integer->get());
  if (const auto* real = node.as_floating_point()) return fmt::format("{}", real->get());
  throw InputError("a value must be a number, a string or a list of numbers, and the only tables are [[ensemble]]");
}

/// The value as it would stand on the command line.
std::string flag_text(const toml::node& node) {
  if (!node.is_array()) return scalar_text(node);
  std::vector<std::string> items;
  for (const toml::node& item : *node.as_array()) items.push_back(scalar_text(item));
  return fmt::format("{}", fmt::join(items, ","));
}

Settings with_table(Settings settings, const toml::table& table, const fs::path& file) {
  for (const auto& [key, node] : table) {
    if (key.str() == kEnsembleKey && node.is_array_of_tables()) continue;
    try {
      assign(settings, std::string(key.str()), flag_text(node));
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}, line {}: {}", file.string(), node.source().begin.line, error.what()));
    }
    // A file named in a run file lies relative to it.
    if (key.str() == "start" && settings.start != "hot" && settings.start != "cold") {
      settings.start = file.parent_path() / settings.start;
    }
  }
  return settings;
}

toml::table parse(const fs::path& file) {
  if (!fs::is_regular_file(file)) throw InputError(fmt::format("there is no run file {}", file.string()));
  try {
    return toml::parse_file(file.string());
  } catch (const toml::parse_error& error) {
    throw InputError(fmt::format("{}, line {}: {}", file.string(), error.source().begin.line, error.description()));
  }
}

}  // namespace

std::vector<Settings> read_run_file(const fs::path& file, const Assignments& flags) {
  const toml::table root = parse(file);
  const Settings common = with_table({}, root, file);
  const toml::array* const tables = root.get_as<toml::array>(kEnsembleKey);
  if (tables == nullptr) return {with_assignments(common, flags)};
  std::vector<Settings> ensembles;
  for (const toml::node& table : *tables) {
    ensembles.push_back(with_assignments(with_table(common, *table.as_table(), file), flags));
  }
  return ensembles;
}

std::string as_run_file(const Settings& settings, Scope scope) {
  std::string text;
  for (const Parameter& parameter : parameters()) {
    const auto value = parameter.get(settings);
    if (!parameter.is_taken_by(scope) || !value) continue;
    std::string key = parameter.name;
    std::replace(key.begin(), key.end(), '-', '_');
    text += fmt::format("{} = {}\n", key, *value);
  }
  return text;
}

}  // namespace fugacity
