#include "host/campaign/lenient_toml.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cuda/errors.hpp"
#include "host/io/text_file.hpp"

namespace fugacity {
namespace {

bool is_title(std::string_view line, const std::vector<std::string>& keys) {
  return line.find_first_of("=[") == std::string_view::npos &&
         suggestion(line.substr(0, line.find_first_of(" \t:,;")), keys).empty();
}

/// One repair at a time. Returns the line itself if there is none.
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

}  // namespace

toml::table read_lenient_toml(const std::filesystem::path& file, const std::vector<std::string>& keys) {
  constexpr int kMostRepairs = 1000;
  std::vector<std::string> lines = read_lines(file);
  const auto first = std::ranges::find_if(lines, [](const std::string& line) { return !trimmed(line).empty(); });
  for (int repairs = 0;; ++repairs) {
    try {
      return toml::parse(fmt::format("{}\n", fmt::join(lines, "\n")));
    } catch (const toml::parse_error& error) {
      const auto number = std::clamp<std::ptrdiff_t>(error.source().begin.line, 1, std::ssize(lines));
      const auto line = lines.begin() + (number - 1);
      std::string better = mended(*line, line == first, keys);
      if (better == *line || repairs == kMostRepairs) {
        throw InputError(fmt::format("{}, line {}: {}", file.string(), number, error.description()));
      }
      *line = std::move(better);
    }
  }
}

}  // namespace fugacity
