// Text from users, made harmless for each language that a report is written in.
// All of these turn control characters and bytes that are not UTF-8 into question marks.
#pragma once

#include <string>
#include <string_view>

namespace fugacity {

/// Escaped for the content of an HTML element and for quoted attributes.
std::string html_text(std::string_view text);
/// A quoted CSV cell. What a spreadsheet would take for a formula gets an apostrophe in front.
std::string csv_text(std::string_view text);
/// A gnuplot string literal without backticks, macros or inner quotes: those become octal escapes.
std::string gnuplot_text(std::string_view text);

}  // namespace fugacity
