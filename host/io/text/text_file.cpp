#include "host/io/text/text_file.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <cstdint>
#include <numeric>

#include "host/io/input_file.hpp"
#include "host/support/limits.hpp"

namespace fugacity {
namespace {

using namespace std::string_view_literals;

struct Decoded {
  std::string text;  ///< The text up to the first fault.
  bool whole;
};

Decoded to_utf8(std::string bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    throw InputError(fmt::format("this system cannot read {}", encoding));
  std::string text(3 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  text.resize(text.size() - out_left);
  return {text, in_left == 0};
}

Decoded decode_text(const std::string& bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) return to_utf8(bytes, "UTF-32");
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) return to_utf8(bytes, "UTF-16");
  // Without a mark, UTF-16 shows by the NUL in each ASCII character.
  if (std::ranges::count(bytes, '\0') > std::ssize(bytes) / 4) {
    return to_utf8(bytes, bytes.find('\0') % 2 == 0 ? "UTF-16BE" : "UTF-16LE");
  }
  const std::string unmarked = bytes.substr(bytes.starts_with("\xEF\xBB\xBF") ? 3 : 0);
  Decoded decoded = to_utf8(unmarked, "UTF-8");
  return decoded.whole ? decoded : to_utf8(unmarked, "WINDOWS-1252");
}

}  // namespace

std::vector<std::string> read_lines(const std::filesystem::path& file) {
  const auto [text, whole] = with_input_file(file, [](InputFile& input) {
    require_at_most(input.size(), kMostTextBytes, "bytes for a run file or a table");
    return decode_text(input.first_bytes(input.size()));
  });
  std::vector<std::string> lines(1);
  const auto refuse = [&](std::string_view fault) {
    throw InputError(fmt::format("{}, line {}: {}", file.string(), lines.size(), fault));
  };
  constexpr std::string_view kNoText = "this is not text in UTF-8, UTF-16 or Windows-1252; save the file as plain text";
  char previous = 0;
  for (const char c : text) {
    if (lines.size() > kMostLines && (c != '\n' || previous != '\r'))
      refuse(fmt::format("too many lines: the limit is {}", kMostLines));
    if (c == '\r' || c == '\n') {
      if (c == '\r' || previous != '\r') lines.emplace_back();
    } else if (c != '\t' && static_cast<unsigned char>(c) < ' ') {
      refuse(kNoText);
    } else if (lines.back().size() == kMostLineBytes) {
      refuse(fmt::format("the line is too long: the limit is {} bytes", kMostLineBytes));
    } else {
      lines.back() += c;
    }
    previous = c;
  }
  if (!whole) refuse(kNoText);
  return lines;
}

std::string plain_punctuation(std::string text) {
  for (const auto& [fancy, plain] : {std::pair{"\u2212"sv, "-"},
                                     {"\u2013", "-"},
                                     {"\u2014", "-"},
                                     {"\u201C", "\""},
                                     {"\u201D", "\""},
                                     {"\u201E", "\""},
                                     {"\u2018", "'"},
                                     {"\u2019", "'"},
                                     {"\u00A0", " "},
                                     {"\u202F", " "},
                                     {"\u00B1", "+-"},
                                     {"\u00D7", "x"}}) {
    text = replaced(std::move(text), fancy, plain);
  }
  return text;
}

std::string replaced(std::string text, std::string_view part, std::string_view replacement) {
  std::string result;
  std::size_t done = 0;
  for (auto at = text.find(part); at != std::string::npos; at = text.find(part, done)) {
    result.append(text, done, at - done).append(replacement);
    done = at + part.size();
  }
  if (done == 0) return text;
  return result.append(text, done);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view kPadding = " \t\r\n\0"sv;
  text.remove_prefix(std::min(text.find_first_not_of(kPadding), text.size()));
  return text.substr(0, text.find_last_not_of(kPadding) + 1);
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> last = row;
  std::vector<std::size_t> second_last = row;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    second_last.swap(last);
    last.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      const bool swapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
      if (swapped) row[j] = std::min(row[j], second_last[j - 2] + 1);
    }
  }
  return row.back();
}

std::string suggestion(std::string_view word, const std::vector<std::string>& names, std::string_view prefix) {
  constexpr std::size_t kLongest = 64;
  const std::string lower = lower_case(word.substr(0, kLongest));
  const auto distance = [&](const std::string& name) {
    return edit_distance(lower, lower_case(name.substr(0, kLongest)));
  };
  const auto nearest = std::ranges::min_element(names, {}, distance);
  if (nearest == names.end() || 2 * distance(*nearest) > std::max(lower.size(), nearest->size())) return "";
  return fmt::format("; did you mean '{}{}'?", prefix, *nearest);
}

std::vector<std::string> list_items(std::string_view text) {
  text = trimmed(text);
  if (text.starts_with('[') && text.ends_with(']')) text = trimmed(text.substr(1, text.size() - 2));
  std::vector<std::string> items;
  while (!text.empty()) {
    const std::string_view item = text.substr(0, text.find(','));
    items.emplace_back(trimmed(item));
    text.remove_prefix(std::min(item.size() + 1, text.size()));
  }
  return items;
}

}  // namespace fugacity
