// Text as editors and spreadsheets save it.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace fugacity {

/// The lines in UTF-8, from UTF-8, UTF-16, UTF-32 or Windows-1252, with or without a byte-order mark and with any kind
/// of line end. Throws InputError with file and line for what is no text, or lies beyond the limits.
std::vector<std::string> read_lines(const std::filesystem::path& file);

/// Turns typographic minus signs, dashes, quotes and spaces into those of ASCII.
std::string plain_punctuation(std::string text);
std::string replaced(std::string text, std::string_view part, std::string_view replacement);
std::string lower_case(std::string_view text);
/// The text without blanks, line ends and NULs at both ends.
std::string_view trimmed(std::string_view text);

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn one word into the other.
std::size_t edit_distance(std::string_view a, std::string_view b);
/// "; did you mean 'NAME'?" for the nearest of the names, with `prefix` before it, or nothing if none is near.
std::string suggestion(std::string_view word, const std::vector<std::string>& names, std::string_view prefix = "");

/// The items of "a,b" or "[a, b]", trimmed. "" and "[]" have none.
std::vector<std::string> list_items(std::string_view text);

}  // namespace fugacity
