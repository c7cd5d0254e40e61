#include "host/output/formats/plain_text.hpp"

#include <fmt/format.h>

#include <bit>
#include <cstdint>

namespace fugacity {
namespace {

/// The length of the UTF-8 character at the start of `text`, or 0 if XML does not allow it.
std::size_t character_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  const std::size_t length = std::countl_one(lead);
  if (length == 0) return lead >= ' ' && lead != 0x7F ? 1 : 0;
  if (length == 1 || length > 4 || length > text.size()) return 0;
  std::uint32_t code = lead & (0x7F >> length);
  for (const char c : text.substr(1, length - 1)) {
    if ((c & 0xC0) != 0x80) return 0;
    code = code << 6 | (c & 0x3F);
  }
  const std::uint32_t lowest = length == 2 ? 0xA0 : length == 3 ? 0x800 : 0x10000;
  const bool excluded = (code >= 0xD800 && code < 0xE000) || code == 0xFFFE || code == 0xFFFF || code > 0x10FFFF;
  return code < lowest || excluded ? 0 : length;
}

/// Replaces each of the `special` characters by escape(character).
template <class Escape>
std::string escaped(std::string_view text, std::string_view special, Escape escape) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    if (length == 0) {
      result += '?';
    } else if (special.find(text.front()) != std::string_view::npos) {
      result += escape(static_cast<int>(text.front()));
    } else {
      result += text.substr(0, length);
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

}  // namespace

std::string html_text(std::string_view text) {
  return escaped(text, "<>&\"'`", [](int c) { return fmt::format("&#{};", c); });
}

std::string csv_text(std::string_view text) {
  const std::string guard = text.find_first_of("=+-@") == 0 ? "'" : "";
  return '"' + guard + escaped(text, "\"", [](int) { return "\"\""; }) + '"';
}

std::string gnuplot_text(std::string_view text) {
  // After an octal code that begins with a zero, gnuplot 5 would read a fourth digit. So no plain digit may follow one.
  const bool has_low_codes = text.find_first_of("\"'#$") != std::string_view::npos;
  const auto octal = [](int c) { return fmt::format("\\{:03o}", c); };
  return '"' + escaped(text, has_low_codes ? "\"'`\\@#$01234567" : "`\\@", octal) + '"';
}

}  // namespace fugacity
