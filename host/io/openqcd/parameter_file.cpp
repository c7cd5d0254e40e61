#include "host/io/openqcd/parameter_file.hpp"

#include <fmt/ranges.h>

#include <cmath>
#include <iterator>
#include <sstream>

#include "cuda/api/errors.hpp"
#include "host/io/text/number_text.hpp"
#include "host/io/text/text_file.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

std::vector<std::string> blank_separated_words(std::string_view text) {
  std::istringstream stream{std::string(text)};
  return {std::istream_iterator<std::string>(stream), {}};
}

}  // namespace

std::vector<std::string> OpenQcdSection::tags() const {
  return transformed(lines_, [](const auto& entry) { return entry.first; });
}

const OpenQcdSection::Line& OpenQcdSection::line(const std::string& tag) const {
  if (!has(tag)) throw InputError(fmt::format("{}: the section [{}] has no line for {}", file_, title_, tag));
  if (lines_.count(tag) > 1) reject(tag, fmt::format("[{}] has this tag more than once", title_));
  return lines_.find(tag)->second;
}

const std::string& OpenQcdSection::word(const std::string& tag, std::size_t index) const {
  if (index >= count(tag)) reject(tag, fmt::format("value number {} is missing", index + 1));
  return line(tag).values[index];
}

double OpenQcdSection::real(const std::string& tag, std::size_t index) const {
  const auto number = parse_number<double>(word(tag, index));
  if (!number || !std::isfinite(*number)) reject(tag, fmt::format("'{}' is not a number", word(tag, index)));
  return *number;
}

int OpenQcdSection::integer(const std::string& tag, std::size_t index) const {
  const auto number = parse_number<int>(word(tag, index));
  if (!number) reject(tag, fmt::format("'{}' is not a whole number", word(tag, index)));
  return *number;
}

void OpenQcdSection::reject(const std::string& tag, const std::string& problem) const {
  if (!has(tag)) throw InputError(fmt::format("{}, [{}]: {}", file_, title_, problem));
  const Line& first = lines_.lower_bound(tag)->second;
  throw InputError(
      fmt::format("{}, line {} ({} {}): {}", file_, first.number, tag, fmt::join(first.values, " "), problem));
}

OpenQcdParameters::OpenQcdParameters(const std::filesystem::path& file) : file_(file) {
  OpenQcdSection* current = nullptr;
  std::size_t number = 0;
  for (const std::string& raw : read_lines(file)) {
    ++number;
    const std::string plain = plain_punctuation(raw.substr(0, raw.find('#')));
    const std::string_view text = trimmed(plain);
    if (text.starts_with('[')) {
      const std::size_t end = text.find(']');
      if (end == std::string_view::npos) throw InputError(fmt::format("{}, line {}: ] is missing", file_, number));
      const std::string title = fmt::format("{}", fmt::join(blank_separated_words(text.substr(1, end - 1)), " "));
      current = &sections_.emplace(title, OpenQcdSection())->second;
      current->file_ = file_;
      current->title_ = title;
    } else if (const auto words = blank_separated_words(text); !words.empty() && current != nullptr) {
      current->lines_.emplace(words.front(), OpenQcdSection::Line{number, {words.begin() + 1, words.end()}});
    }
  }
}

std::vector<std::string> OpenQcdParameters::titles() const {
  return transformed(sections_, [](const auto& entry) { return entry.first; });
}

const OpenQcdSection& OpenQcdParameters::section(const std::string& title) const {
  if (!has(title)) reject(fmt::format("the section [{}] is missing", title));
  if (sections_.count(title) > 1) reject(fmt::format("the section [{}] occurs more than once", title));
  return sections_.find(title)->second;
}

void OpenQcdParameters::reject(const std::string& problem) const {
  throw InputError(fmt::format("{}: {}", file_, problem));
}

}  // namespace fugacity
