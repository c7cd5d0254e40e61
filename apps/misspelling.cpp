// Finds the slip in a command line that did not parse.
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>

#include "apps/help.hpp"
#include "host/io/text/text_file.hpp"

namespace fugacity::apps {
namespace {

/// The hint "; did you mean …?" of `suggestion`, except that an abbreviation stands for the name that it begins.
/// `dashes` go in front of the name.
std::string nearest_name(const std::string& word, const std::vector<std::string>& names, const std::string& dashes) {
  const auto begun = std::ranges::find_if(names, [&](const std::string& name) { return name.starts_with(word); });
  const bool is_abbreviation = !word.empty() && begun != names.end();
  return suggestion(is_abbreviation ? *begun : word, names, dashes);
}

std::string unknown_command(const CLI::App& parent, const std::string& word) {
  const std::vector<std::string> names = command_names(parent);
  std::string hint = nearest_name(word, names, "");
  for (const CLI::App* const group : parent.get_subcommands({})) {
    for (const std::string& name : command_names(*group)) {
      if (name == word) hint = fmt::format("; did you mean '{} {}'?", group->get_name(), name);
    }
  }
  return fmt::format("unknown command '{}'{}", word,
                     hint.empty() ? fmt::format("; there are {}", fmt::join(names, ", ")) : hint);
}

std::string unknown_option(const CLI::App& command, const std::string& flag) {
  std::vector<std::string> names;
  for (const CLI::Option* const option : command.get_options())
    std::ranges::copy(option->get_lnames(), std::back_inserter(names));
  const std::string word = flag.substr(std::min(flag.find_first_not_of('-'), flag.size()));
  const std::string hint = nearest_name(lower_case(word), names, "--");
  return fmt::format("unknown option '{}'{}", flag, hint.empty() ? "; see --help" : hint);
}

}  // namespace

std::vector<std::string> command_names(const CLI::App& parent) {
  std::vector<std::string> names;
  for (const CLI::App* const command : parent.get_subcommands({})) names.push_back(command->get_name());
  return names;
}

std::optional<std::string> misspelling(const CLI::App& program, const std::vector<std::string>& words) {
  const CLI::App* command = &program;
  bool is_value = false;
  for (const std::string& word : words) {
    if (word == "--") break;
    if (std::exchange(is_value, false)) continue;
    if (word.starts_with("--") || (word.size() > 1 && word[0] == '-' && std::isalpha(word[1] & 0x7F) != 0)) {
      const std::string flag = word.substr(0, word.find('='));
      const CLI::Option* const option = command->get_option_no_throw(word[1] == '-' ? flag : flag.substr(0, 2));
      if (option == nullptr) return unknown_option(*command, flag);
      is_value = option->get_expected_min() > 0 && flag == word && (word[1] == '-' || word.size() == 2);
    } else if (const std::vector<std::string> names = command_names(*command); !names.empty()) {
      if (std::ranges::find(names, word) == names.end()) return unknown_command(*command, word);
      command = command->get_subcommand(word);
    }
  }
  return std::nullopt;
}

}  // namespace fugacity::apps
