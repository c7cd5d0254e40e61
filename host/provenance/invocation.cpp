#include "host/provenance/invocation.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <span>
#include <string_view>
#include <utility>

#include "host/io/text/text_file.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

thread_local Invocation invocation_of_thread;

std::string shell_word(const std::string& word) {
  const bool is_plain = !word.empty() && std::ranges::all_of(word, [](char c) {
    return std::isalnum(c & 0xff) != 0 || std::string_view("_-+=.,:/@%").find(c) != std::string_view::npos;
  });
  return is_plain ? word : '\'' + replaced(word, "'", "'\\''") + '\'';
}

std::string python_string(const std::string& text) {
  return '"' + replaced(replaced(replaced(text, "\\", "\\\\"), "\"", "\\\""), "\n", "\\n") + '"';
}

}  // namespace

std::string Invocation::command() const {
  if (words.empty()) return "";
  if (!is_python) return fmt::format("fugacity {}", fmt::join(transformed(words, shell_word), " "));
  std::vector<std::string> arguments = transformed(std::span(words).subspan(1), python_string);
  for (const auto& [name, value] : options) arguments.push_back(name + '=' + python_string(value));
  return fmt::format("fugacity.{}({})", words.front(), fmt::join(arguments, ", "));
}

InvocationScope::InvocationScope(Invocation invocation)
    : outer_(std::exchange(invocation_of_thread, std::move(invocation))) {}

InvocationScope::~InvocationScope() { invocation_of_thread = std::move(outer_); }

const Invocation& current_invocation() { return invocation_of_thread; }

void note_input(std::string role, const std::filesystem::path& file) {
  invocation_of_thread.inputs.push_back(file_input(std::move(role), file));
}

std::string without_directories(std::string word) {
  for (std::size_t root = word.find('/'); root != std::string::npos; root = word.find('/', root + 1)) {
    const bool begins_path = root == 0 || word[root - 1] == '=' || word[root - 1] == ',' || word[root - 1] == '[' ||
                             (root == 2 && word.starts_with("-o"));
    if (!begins_path) continue;
    // In a list the path ends at a comma. A word that is one path may hold commas.
    const std::size_t end = std::min(root == 0 ? word.find(",/") : word.find(',', root), word.size());
    const std::size_t name_end = word.find_last_not_of('/', end - 1);
    const std::size_t last_slash = word.rfind('/', name_end);
    if (name_end != std::string::npos && name_end > root && last_slash > root)
      word.replace(root, last_slash - root, "...");
  }
  return word;
}

}  // namespace fugacity
