#include "host/output/formats/notation.hpp"

#include <algorithm>
#include <cctype>
#include <map>
#include <sstream>
#include <vector>

#include "host/io/text/text_file.hpp"
#include "host/output/formats/plain_text.hpp"

namespace fugacity {

namespace {

/// Plain text, or else a symbol with its lower and upper index.
struct Piece {
  std::string plain{};
  std::string symbol{}, lower{}, upper{};
};

std::string greek(const std::string& name) {
  static const std::map<std::string, std::string> letters{
      {"alpha", "α"}, {"beta", "β"}, {"chi", "χ"},   {"kappa", "K"}, {"Lambda", "Λ"}, {"mu", "μ"},
      {"sigma", "σ"}, {"tau", "τ"},  {"theta", "θ"}, {"eta", "η"},   {"phi", "φ"}};
  const auto found = letters.find(name);
  return found == letters.end() ? name : found->second;
}

/// Removes the characters at the front of `text` that pass the test, and returns them.
std::string take_while(std::string_view& text, int (*passes)(int)) {
  std::string taken(text.begin(), std::ranges::find_if(text, [=](unsigned char c) { return passes(c) == 0; }));
  text.remove_prefix(taken.size());
  return taken;
}

/// Likewise for one character of UTF-8, whose later bytes begin with the bits 10.
std::string take_character(std::string_view& text) {
  const char first = text.front();
  text.remove_prefix(1);
  return first + take_while(text, [](int byte) { return static_cast<int>((byte & 0xc0) == 0x80); });
}

/// Takes the form name_lower^upper from the front of `text`. It is a symbol if the name is a Greek letter, or a Latin
/// letter with an index, and if the indices are short. Anything else is plain text.
Piece take_piece(std::string_view& text) {
  const std::string_view whole = text;
  const auto take_index = [&](char mark) {
    if (text.size() < 2 || text[0] != mark || std::isalnum(text[1] & 0xff) == 0) return std::string();
    text.remove_prefix(1);
    return take_while(text, [](int c) { return static_cast<int>(std::isalnum(c) != 0 || c == '_'); });
  };
  std::string name = take_while(text, [](int c) { return std::isalpha(c); });
  const bool is_latin = name.size() == 1;
  if (name.empty()) name = take_character(text);
  const bool is_greek =
      greek(name) != name || (name.size() > 1 && std::string_view("αβχκμτℓ").find(name) != std::string::npos);
  std::string lower = take_index('_');
  const bool is_short = lower.size() <= 4 && lower.find('_') == std::string::npos;
  if (!lower.empty() && text.size() > 1 && text[0] == ',' && std::isdigit(text[1] & 0xff) != 0)
    lower += ',' + take_index(',');
  const std::string upper = take_index('^');
  const bool goes_on = !text.empty() && (std::isalnum(text[0] & 0xff) != 0 || text[0] == '_');
  if ((is_greek || (is_latin && !(lower + upper).empty())) && is_short && upper.size() <= 2 && !goes_on)
    return {"", greek(name), greek(lower), upper};
  return {std::string(whole.substr(0, whole.size() - text.size()))};
}

/// A word has no blanks. Flags, paths and quoted names stay as they are, and 8x8x8x4 becomes 8³×4.
void add_word(std::vector<Piece>& pieces, std::string_view word) {
  const bool is_name = word.starts_with("--") || word.find_first_of("'`\"@\\$") != std::string::npos ||
                       word.find("_b") != std::string::npos || std::ranges::count(word, '/') > 3;
  if (is_name) return pieces.push_back({std::string(word)});
  std::string_view rest = word;
  const std::string side = take_while(rest, [](int c) { return std::isdigit(c); });
  const std::string cube = 'x' + side + 'x' + side + 'x';
  if (!side.empty() && rest.starts_with(cube) && rest.find('_') == std::string::npos) {
    pieces.push_back({"", side, "", "3"});
    return pieces.push_back({"×" + std::string(rest.substr(cube.size()))});
  }
  while (!word.empty()) pieces.push_back(take_piece(word));
}

std::vector<Piece> pieces_of(std::string_view text) {
  std::vector<Piece> pieces;
  for (std::size_t blank = 0; blank != std::string_view::npos;
       text.remove_prefix(std::min(blank, text.size() - 1) + 1)) {
    blank = text.find(' ');
    const std::string word(text.substr(0, blank));
    const bool names_value =
        blank != std::string_view::npos && (word == "beta" || word == "kappa" || word == "c1") &&
        text.find_first_of("0123456789", blank) == blank + (text.substr(blank).starts_with(" -") ? 2 : 1);
    add_word(pieces, names_value && word == "c1" ? "c_1" : word);
    if (blank == std::string_view::npos) continue;
    pieces.push_back({names_value ? " = " : " "});
  }
  return pieces;
}

/// The formula for a sign that LaTeX does not take as text, or nothing.
std::string latex_sign(const std::string& character) {
  static const std::map<std::string, std::string> signs = [] {
    std::map<std::string, std::string> all{
        {"ℓ", "\\ell"}, {"×", "\\times"}, {"⟨", "\\langle"}, {"⟩", "\\rangle"}, {"√", "\\surd"}, {"²", "{}^2"},
        {"³", "{}^3"},  {"⁴", "{}^4"},    {"<", "<"},        {">", ">"},        {"|", "|"},      {"\\", "\\backslash"},
        {"~", "\\sim"}, {"^", "\\wedge"}, {"µ", "\\mu"},     {"≈", "\\approx"}, {"±", "\\pm"},   {"−", "-"},
        {"→", "\\to"},  {"∞", "\\infty"}, {"≤", "\\le"},     {"≥", "\\ge"}};
    // Each Greek letter has two bytes. Those that look like Latin ones have no command.
    std::istringstream letters(
        "α\\alpha β\\beta γ\\gamma δ\\delta ε\\varepsilon ϵ\\epsilon ζ\\zeta η\\eta θ\\theta ϑ\\vartheta ι\\iota "
        "κ\\kappa "
        "λ\\lambda μ\\mu ν\\nu ξ\\xi οo π\\pi ρ\\rho ς\\varsigma σ\\sigma τ\\tau υ\\upsilon φ\\phi ϕ\\phi χ\\chi "
        "ψ\\psi "
        "ω\\omega ΑA ΒB Γ\\Gamma Δ\\Delta ΕE ΖZ ΗH Θ\\Theta ΙI ΚK Λ\\Lambda ΜM ΝN Ξ\\Xi ΟO Π\\Pi ΡP Σ\\Sigma ΤT "
        "Υ\\Upsilon Φ\\Phi ΧX Ψ\\Psi Ω\\Omega");
    for (std::string letter; letters >> letter;) all.emplace(letter.substr(0, 2), letter.substr(2));
    return all;
  }();
  const auto found = signs.find(character);
  return found == signs.end() ? "" : found->second;
}

/// `math` says whether the text stands between dollars.
std::string latex_characters(std::string_view text, bool math) {
  // LaTeX's default fonts have these, from UTF-8.
  constexpr std::string_view kAccented = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿČčŁłŘřŠšŽž–—";
  std::string result;
  while (!text.empty()) {
    const std::string character = take_character(text);
    if (const std::string sign = latex_sign(character); !sign.empty()) {
      result += math ? sign + "{}" : '$' + sign + '$';
    } else if (character == "$") {
      result += "\\textdollar{}";
    } else if (character.find_first_of("#%&_{}") == 0) {
      result += '\\' + character;
    } else {
      const bool is_printable = character.size() > 1 ? kAccented.find(character) != std::string_view::npos
                                                     : character[0] >= ' ' && character[0] <= '~';
      result += is_printable ? character : "?";
    }
  }
  return result;
}

/// Two dollars in a row would begin a display, so neighbouring formulae become one.
std::string with_formulae_joined(const std::string& latex) { return replaced(latex, "$$", " "); }

}  // namespace

std::string typeset_html(std::string_view text) {
  std::string html;
  for (const auto& [plain, symbol, lower, upper] : pieces_of(text)) {
    html += html_text(plain) + symbol;
    if (!lower.empty()) html += "<sub>" + lower + "</sub>";
    if (!upper.empty()) html += "<sup>" + upper + "</sup>";
  }
  return html;
}

std::string typeset_latex(std::string_view text) {
  std::string latex;
  for (const auto& [plain, symbol, lower, upper] : pieces_of(text)) {
    latex += latex_characters(plain, false);
    if (symbol.empty()) continue;
    const std::string index = latex_characters(lower, true);
    latex += '$' + latex_characters(symbol, true) +
             (lower.empty()      ? ""
              : lower.size() > 1 ? "_\\mathrm{" + index + '}'
                                 : '_' + index) +
             (upper.empty() ? "" : "^{" + upper + '}') + '$';
  }
  return with_formulae_joined(latex);
}

std::string latex_text(std::string_view text) { return with_formulae_joined(latex_characters(text, false)); }

std::string typeset_gnuplot(std::string_view text) {
  const std::string markup = gnuplot_markup(text);
  return markup.find('\\') == std::string::npos ? gnuplot_text(markup) + " enhanced"
                                                : gnuplot_text(text) + " noenhanced";
}

std::string gnuplot_markup(std::string_view text) {
  std::string markup;
  for (const auto& [plain, symbol, lower, upper] : pieces_of(text)) {
    for (const char c : plain) {
      if (std::string_view("^_{}@&~\\").find(c) != std::string_view::npos) markup += '\\';
      markup += c;
    }
    markup += symbol;
    if (!lower.empty()) markup.append("_{").append(lower) += '}';
    if (!upper.empty()) markup.append("^{").append(upper) += '}';
  }
  return markup;
}

std::string column_heading(const std::string& key) {
  static const std::map<std::string, std::string> headings{{"kappa_strange", "K_s"},
                                                           {"csw", "c_SW"},
                                                           {"c1", "c_1"},
                                                           {"nt", "N_t"},
                                                           {"imaginary_mu", "Im μ_q/T"},
                                                           {"mu_baryon", "μ_B/T"},
                                                           {"t_over_tpc", "T/T_pc"},
                                                           {"mu_over_t", "μ_q/T"},
                                                           {"delta_p", "Δp/T⁴"},
                                                           {"n_q", "n_q/T³"},
                                                           {"chi_q", "χ_q/T²"},
                                                           {"chi_isospin", "χ_I/T²"},
                                                           {"ln_z", "ln Z(μ)/Z(0)"},
                                                           {"theta2", "⟨θ²⟩"},
                                                           {"theta4", "⟨θ⁴⟩"},
                                                           {"theta2_naive", "⟨θ²⟩ naive"},
                                                           {"theta4_naive", "⟨θ⁴⟩ naive"},
                                                           {"beta_shift", "β shift"},
                                                           {"shifted_t_over_tpc", "shifted T/T_pc"},
                                                           {"exp_minus_dH", "⟨exp(-ΔH)⟩"},
                                                           {"dH_balance", "ΔH balance"},
                                                           {"chi2_per_dof", "χ²/dof"},
                                                           {"chi2", "χ²"},
                                                           {"polyakov", "Re L"},
                                                           {"polyakov_real", "Re L"},
                                                           {"bin_size", "bin size"},
                                                           {"polyakov_imaginary", "Im L"},
                                                           {"polyakov_susceptibility", "χ_L"},
                                                           {"x1", "x_1"},
                                                           {"x2", "x_2"},
                                                           {"kappa2", "κ_2"},
                                                           {"kappa4", "κ_4"},
                                                           {"kappa_quark", "κ_q"},
                                                           {"kappa_baryon", "κ_B"},
                                                           {"kt", "K_t"},
                                                           {"kc", "K_c"},
                                                           {"mps_a", "m_PS a"},
                                                           {"mv_a", "m_V a"},
                                                           {"mps_over_mv", "m_PS/m_V"},
                                                           {"mq_awi_a", "m_AWI a"},
                                                           {"r0_over_a", "r_0/a"},
                                                           {"sqrt_sigma_a", "a√σ"},
                                                           {"t0_over_a2", "t_0/a²"},
                                                           {"w0_over_a", "w_0/a"},
                                                           {"tpc_over_mv", "T_pc/m_V"},
                                                           {"tpc_r0", "T_pc r_0"},
                                                           {"chi4B_over_chi2B", "χ_4^B/χ_2^B"},
                                                           {"chi6B_over_chi2B", "χ_6^B/χ_2^B"},
                                                           {"chi4Q_over_chi2Q", "χ_4^Q/χ_2^Q"},
                                                           {"chi4S_over_chi2S", "χ_4^S/χ_2^S"},
                                                           {"chi11BQ_over_chi2B", "χ_11^BQ/χ_2^B"}};
  if (const auto found = headings.find(key); found != headings.end()) return found->second;
  if (key.size() > 1 && key[0] == 'c' && std::isdigit(key[1] & 0xff) != 0 &&
      (key.size() == 2 || key.substr(2) == "_isospin"))
    return std::string("c_") + key[1] + (key.size() > 2 ? "^I" : "");
  // Words lose their underscores, but a short name with an index keeps it.
  const bool is_words = key.find('_') >= 4 && key.find_first_not_of("abcdefghijklmnopqrstuvwxyz_") == std::string::npos;
  return is_words ? replaced(key, "_", " ") : key;
}

}  // namespace fugacity
