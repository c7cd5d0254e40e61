#include "host/settings/run_file.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "host/io/text/lenient_toml.hpp"
#include "host/io/text/text_file.hpp"
#include "host/support/limits.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kEnsembleKey = "ensemble";

std::string scalar_text(const toml::node& node) {
  if (const auto* text = node.as_string()) return text->get();
  if (const auto* truth = node.as_boolean()) return truth->get() ? "true" : "false";
  if (const auto* integer = node.as_integer()) return fmt::format("{}", integer->get());
  if (const auto* real = node.as_floating_point()) return fmt::format("{}", real->get());
  throw InputError("a value must be a number, a string or a list of numbers, and the only tables are [[ensemble]]");
}

/// The value as it would stand on the command line.
std::string flag_text(const toml::node& node) {
  if (const toml::table* const table = node.as_table()) {
    std::vector<std::string> items;
    for (const auto& [key, value] : *table) items.push_back(fmt::format("{}={}", key.str(), scalar_text(value)));
    return fmt::format("{}", fmt::join(items, ","));
  }
  if (!node.is_array()) return scalar_text(node);
  const std::vector<std::string> items = transformed(*node.as_array(), scalar_text);
  return items.empty() ? "[]" : fmt::format("{}", fmt::join(items, ","));
}

/// Only names of files and directories depend on their letter case. A file lies relative to the run file.
void assign_from_file(Settings& settings, const std::string& key, const std::string& value, const fs::path& file) {
  const std::string name = parameter_named(key).name;
  const std::string lower = lower_case(value);
  if (name == "temperatures") return assign(settings, key, value.empty() ? "" : (file.parent_path() / value).string());
  if (name != "start") return assign(settings, key, name == "name" ? value : lower);
  const fs::path field = file.parent_path() / value;
  const bool is_word = Named<ChainStart>(lower).known() && (lower == value || !fs::exists(field));
  assign(settings, key, is_word ? lower : field.string());
}

bool is_ensemble_list(std::string_view key, const toml::node& node) {
  return lower_case(key) == kEnsembleKey && node.is_array_of_tables();
}

Settings with_table(Settings settings, const toml::table& table, const fs::path& file, bool is_root) {
  std::set<std::string> seen;
  for (const auto& [key, node] : table) {
    try {
      const std::string word(key.str());
      const bool is_list = is_root && is_ensemble_list(word, node);
      const bool takes_table = replaced(lower_case(word), "_", "-") == "critical-beta";  // As in {4 = 5.69, 6 = 5.89}.
      if (!is_list && ((node.is_table() && !takes_table) || node.is_array_of_tables()))
        throw InputError("the only tables are [[ensemble]]");
      if (!seen.insert(is_list ? std::string(kEnsembleKey) : parameter_named(word).name).second) {
        throw InputError(fmt::format("'{}' stands here in two spellings", word));
      }
      if (!is_list) assign_from_file(settings, word, flag_text(node), file);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}, line {}: {}", file.string(), node.source().begin.line, error.what()));
    }
  }
  return settings;
}

std::vector<Settings> one_for_each_mu(const std::vector<Settings>& ensembles) {
  std::vector<Settings> expanded;
  for (const Settings& settings : ensembles) {
    if (settings.imaginary_mu.size() <= 1) {
      expanded.push_back(settings);
      continue;
    }
    for (const double theta : settings.imaginary_mu) {
      Settings& one = expanded.emplace_back(settings);
      one.imaginary_mu = {theta};
      if (one.name) *one.name += theta_suffix(theta);
    }
  }
  return expanded;
}

}  // namespace

std::string theta_suffix(double theta) { return theta == 0 ? "" : fmt::format("_theta{}", theta); }

std::vector<Settings> ensembles_of(const Assignments& flags) { return one_for_each_mu({with_assignments({}, flags)}); }

std::vector<Settings> read_run_file(const fs::path& file, const Assignments& flags) {
  if (!fs::is_regular_file(file)) throw InputError(fmt::format("there is no run file {}", file.string()));
  const toml::table root = read_lenient_toml(file, parameter_names());
  const Settings common = with_table({}, root, file, true);
  std::vector<Settings> ensembles;
  for (const auto& [key, node] : root) {
    if (!is_ensemble_list(key.str(), node)) continue;
    require_at_most(node.as_array()->size(), kMostEnsembles, "ensembles in " + file.string());
    for (const toml::node& table : *node.as_array()) {
      ensembles.push_back(with_assignments(with_table(common, *table.as_table(), file, false), flags));
    }
  }
  if (ensembles.empty()) ensembles.push_back(with_assignments(common, flags));
  ensembles = one_for_each_mu(ensembles);
  require_at_most(ensembles.size(), kMostEnsembles, "ensembles in " + file.string());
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

Settings from_run_text(const std::string& text, const std::string& origin) {
  try {
    return with_table({}, toml::parse(text), origin, false);
  } catch (const toml::parse_error& error) {
    throw InputError(fmt::format("{}: {}", origin, error.description()));
  }
}

}  // namespace fugacity
