// `fugacity manual`: the manual page and the completion for shells, both from the options themselves.
#include <fmt/ranges.h>

#include "apps/help.hpp"
#include "host/io/text/text_file.hpp"
#include "host/support/installation.hpp"

namespace fugacity::apps {

namespace {

/// Calls visit(words, command) for this command and all subcommands below it. `words` is how a user calls it.
void for_each_command(const CLI::App& command, const std::string& words,
                      const std::function<void(const std::string&, const CLI::App&)>& visit) {
  visit(words, command);
  for (const CLI::App* const below : command.get_subcommands({}))
    for_each_command(*below, words + ' ' + below->get_name(), visit);
}

std::string roff(const std::string& text) { return "\\&" + replaced(replaced(text, "\\", "\\e"), "-", "\\-"); }

std::string manual_page(const CLI::App& program) {
  std::string page = fmt::format(R"(.TH FUGACITY 1 "" "fugacity {}"
.SH NAME
fugacity \- {}
.SH SYNOPSIS
.B fugacity
.I command
.RI [ options ]
.SH DESCRIPTION
DATA is the directory share/fugacity of the installation.
The whole manual is in share/doc/fugacity.
.SH EXIT STATUS
0 for success, 1 if a computation or a check fails, and 2 for bad input.
.SH COMMANDS
)",
                                 program_version(), program.get_description());
  for_each_command(program, "fugacity", [&](const std::string& words, const CLI::App& command) {
    if (&command == &program || command.get_require_subcommand_min() > 0) return;
    page += fmt::format(".SS {}\n{}.\n", roff(words), roff(command.get_description()));
    for (const CLI::Option* const option : command.get_options()) {
      if (option == command.get_help_ptr()) continue;
      const char* const value = option->nonpositional() && option->get_items_expected_max() > 0 ? " VALUE" : "";
      page += fmt::format(".TP\n.B {}{}\n{}\n",
                          roff(option->get_positional() ? option->get_name() : "--" + option->get_lnames().front()),
                          value, roff(option->get_description()));
    }
    const std::string example = replaced(command.get_footer(), data_directory().string(), "DATA");
    page += fmt::format(".PP\n{}\n", roff(replaced(example.substr(0, example.find_last_not_of('\n') + 1), "\n ", "")));
  });
  return page;
}

std::string bash_completion(const CLI::App& program) {
  std::string cases;
  for_each_command(program, "fugacity", [&](const std::string& words, const CLI::App& command) {
    std::vector<std::string> offers = command_names(command);
    for (const CLI::Option* const option : command.get_options()) {
      if (option->nonpositional()) offers.push_back("--" + option->get_lnames().front());
    }
    // The longest command must match first.
    cases = fmt::format("    '{} '*) offers='{}' ;;\n", words, fmt::join(offers, " ")) + cases;
  });
  return fmt::format(R"(_fugacity() {{
  local offers word=${{COMP_WORDS[COMP_CWORD]}}
  case "fugacity ${{COMP_WORDS[*]:1:$((COMP_CWORD - 1))}} " in
{}  esac
  # Where a command takes files, only a dash asks for its options.
  COMPREPLY=()
  if [[ $word == -* || $offers != -* ]]; then COMPREPLY=($(compgen -W "$offers" -- "$word")); fi
}}
complete -o default -F _fugacity fugacity
)",
                     cases);
}

}  // namespace

Action define_manual(CLI::App& command) {
  const auto kind = std::make_shared<std::string>();
  command.add_option("KIND", *kind, "man, bash or zsh")->required()->check(CLI::IsMember({"man", "bash", "zsh"}));
  return [kind, &command] {
    const CLI::App& program = *command.get_parent();
    const std::string text = *kind == "man" ? manual_page(program)
                                            : (*kind == "zsh" ? "autoload -Uz bashcompinit && bashcompinit\n" : "") +
                                                  bash_completion(program);
    return Output{{{"text", text}}, text};
  };
}

}  // namespace fugacity::apps
