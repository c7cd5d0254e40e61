// Writes XML.
#pragma once

#include <string>
#include <string_view>

namespace fugacity {

/// Whether the text is an absolute URI: a scheme, a colon, and only the characters that RFC 3986 allows.
bool is_uri(std::string_view text);

/// A line with an element that holds this text, which is escaped.
std::string xml_leaf(std::string_view tag, std::string_view text);
/// The same with a number, in the fewest digits that keep its value.
std::string xml_leaf(std::string_view tag, double number);
/// An element around these lines, which it indents. A root gives its namespace.
std::string xml_parent(std::string_view tag, std::string_view children, std::string_view name_space = "");

}  // namespace fugacity
