// Typesets the symbols in plain text, such as m_PS, 24c_4^I, mu_q and 8x8x8x4. All else stays as it is, and so do
// flags, paths and quoted names.
#pragma once

#include <string>
#include <string_view>

namespace fugacity {

std::string typeset_html(std::string_view text);
std::string typeset_latex(std::string_view text);
/// A string for a gnuplot script, and the word that says whether it is enhanced.
std::string typeset_gnuplot(std::string_view text);
/// The text in gnuplot's markup, for a label. Characters that the markup would take for commands are escaped.
std::string gnuplot_markup(std::string_view text);

/// The key of a column in the notation of the figures, as plain text.
std::string column_heading(const std::string& key);

/// Escapes text for LaTeX character by character, without typesetting any symbols.
std::string latex_text(std::string_view text);

}  // namespace fugacity
