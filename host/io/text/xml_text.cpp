#include "host/io/text/xml_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "host/io/text/text_file.hpp"

namespace fugacity {

bool is_uri(std::string_view text) {
  const auto has_only = [](std::string_view part, std::string_view signs) {
    return std::ranges::all_of(part, [&](unsigned char c) {
      return c < 128 && (std::isalnum(c) != 0 || signs.find(static_cast<char>(c)) != std::string_view::npos);
    });
  };
  const auto is_hexadecimal = [&](std::size_t at) {
    return at < text.size() && std::isxdigit(static_cast<unsigned char>(text[at])) != 0;
  };
  for (std::size_t at = text.find('%'); at != std::string_view::npos; at = text.find('%', at + 1)) {
    if (!is_hexadecimal(at + 1) || !is_hexadecimal(at + 2)) return false;
  }
  const std::size_t colon = text.find(':');
  return colon != std::string_view::npos && colon + 1 < text.size() &&
         std::isalpha(static_cast<unsigned char>(text.front())) != 0 && has_only(text.substr(0, colon), "+-.") &&
         has_only(text, "-._~:/?#@!$&'()*+,;=%") && std::ranges::count(text, '#') <= 1;
}

std::string xml_leaf(std::string_view tag, std::string_view text) {
  std::string escaped(text);
  for (const auto& [sign, entity] : {std::pair{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\n", "&#10;"}})
    escaped = replaced(escaped, sign, entity);
  return fmt::format("<{0}>{1}</{0}>\n", tag, escaped);
}

std::string xml_leaf(std::string_view tag, double number) { return xml_leaf(tag, fmt::format("{}", number)); }

std::string xml_parent(std::string_view tag, std::string_view children, std::string_view name_space) {
  std::string lines =
      name_space.empty()
          ? fmt::format("<{}>\n", tag)
          : fmt::format("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<{} xmlns=\"{}\">\n", tag, name_space);
  for (const char c : children) {
    if (lines.back() == '\n') lines += "  ";
    lines += c;
  }
  return lines + fmt::format("</{}>\n", tag);
}

}  // namespace fugacity
