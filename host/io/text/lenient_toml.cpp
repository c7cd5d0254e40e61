#include "host/io/text/lenient_toml.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <tuple>

#include "cuda/api/errors.hpp"
#include "host/io/text/text_file.hpp"
#include "host/support/limits.hpp"

namespace fugacity {
namespace {

bool is_title(std::string_view line, const std::vector<std::string>& keys) {
  return line.find_first_of("=[") == std::string_view::npos &&
         suggestion(line.substr(0, line.find_first_of(" \t:,;")), keys).empty();
}

/// The line after one repair, or the line itself if there is none to make.
std::string mended(const std::string& line, bool may_be_title, const std::vector<std::string>& keys) {
  if (std::string plain = plain_punctuation(line); plain != line) return plain;
  const std::string_view text = trimmed(line);
  if (text.starts_with(';') || (may_be_title && is_title(text, keys))) return "";
  const std::string_view code = trimmed(text.substr(0, text.find('#')));
  if (code.ends_with(';')) return std::string(code.substr(0, code.size() - 1));
  const std::size_t equals = code.find('=');
  if (equals == std::string_view::npos) return line;
  const std::string_view value = trimmed(code.substr(equals + 1));
  // A comma could be a decimal sign or make a list, and a second = a second key.
  if (value.empty() || value.find_first_of("\"'[]{},;=") != std::string_view::npos) return line;
  return fmt::format("{}= '{}'", code.substr(0, equals), value);
}

bool is_toml(const std::string& line) try {
  std::ignore = toml::parse(line);
  return true;
} catch (const toml::parse_error&) {
  return false;
}

void mend_lines(std::vector<std::string>& lines, const std::vector<std::string>& keys) {
  constexpr int kMostRepairsOfALine = 8;
  bool is_first = true;
  for (std::string& line : lines) {
    if (trimmed(line).empty()) continue;
    for (int repairs = 0; repairs < kMostRepairsOfALine; ++repairs) {
      std::string better = mended(line, is_first, keys);
      if (better == line || is_toml(line)) break;
      line = std::move(better);
    }
    is_first = false;
  }
}

/// Refuses deep nesting, since the parser and its tables recurse once for each bracket and for each dot of a key.
void check_nesting(const std::vector<std::string>& lines, const std::filesystem::path& file) {
  int brackets = 0;
  for (const std::string& line : lines) {
    int dots = 0;
    char quote = 0;
    for (std::size_t i = 0; i < line.size() && (quote != 0 || line[i] != '#'); ++i) {
      const char c = line[i];
      if (quote != 0) {
        if (quote == '"' && c == '\\') ++i;
        if (c == quote) quote = 0;
        continue;
      }
      if (c == '"' || c == '\'') quote = c;
      if (c == '[' || c == '{') ++brackets;
      if (c == ']' || c == '}') brackets = std::max(0, brackets - 1);
      if (c == '.' && i > 0 && line[i - 1] != '.') ++dots;
      if (c == ',' || c == '=' || c == '/') dots = 0;
      if (brackets + dots > kMostNesting) {
        throw InputError(fmt::format("{}, line {}: keys or lists are nested too deeply: the limit is {} levels",
                                     file.string(), &line - lines.data() + 1, kMostNesting));
      }
    }
  }
}

}  // namespace

toml::table read_lenient_toml(const std::filesystem::path& file, const std::vector<std::string>& keys) {
  std::vector<std::string> lines = read_lines(file);
  for (bool is_mended = false;; is_mended = true) {
    check_nesting(lines, file);
    try {
      return toml::parse(fmt::format("{}\n", fmt::join(lines, "\n")));
    } catch (const toml::parse_error& error) {
      if (is_mended) {
        const auto number = std::clamp<std::ptrdiff_t>(error.source().begin.line, 1, std::ssize(lines));
        throw InputError(fmt::format("{}, line {}: {}", file.string(), number, error.description()));
      }
    }
    mend_lines(lines, keys);
  }
}

}  // namespace fugacity
