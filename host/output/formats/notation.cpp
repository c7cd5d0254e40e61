#include "host/output/formats/notation.hpp"

#include <algorithm>
#include <map>
#include <regex>
#include <sstream>
#include <vector>

#include "host/io/text/text_file.hpp"
#include "host/output/formats/plain_text.hpp"

namespace fugacity {

namespace {

/// One of the last three is set.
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

/// A word has no blanks.
void add_word(std::vector<Piece>& pieces, const std::string& word) {
  static const std::regex lattice(R"((\d+)x\1x\1x(\d+)([,:;.]?))");
  static const std::regex symbol(
      R"((^|[^A-Za-z_])(alpha|beta|chi|kappa|Lambda|mu|sigma|tau|theta|[A-Za-z]|α|β|χ|κ|μ|τ|ℓ)(?:_([A-Za-z0-9]{1,4}(?:,\d)?))?(?:\^([A-Z0-9]{1,2}))?(?![A-Za-z0-9_]))");
  constexpr std::size_t kLongest = 60;
  std::smatch match;
  const bool is_name = word.size() > kLongest || word.starts_with("--") ||
                       word.find_first_of("'`\"@\\$") != std::string::npos || word.find("_b") != std::string::npos ||
                       std::ranges::count(word, '/') > 3;
  if (is_name) return pieces.push_back({word});
  if (std::regex_match(word, match, lattice)) {
    pieces.push_back({"", match[1], "", "3"});
    return pieces.push_back({"×" + match.str(2) + match.str(3)});
  }
  auto rest = word.begin();
  for (std::sregex_iterator found(word.begin(), word.end(), symbol), end; found != end; ++found) {
    const std::smatch& parts = *found;
    if (parts.length(2) == 1 && !parts[3].matched && !parts[4].matched) continue;
    pieces.push_back({std::string(rest, parts[2].first)});
    pieces.push_back({"", greek(parts[2]), greek(parts[3]), parts[4]});
    rest = parts[0].second;
  }
  pieces.push_back({std::string(rest, word.end())});
}

std::vector<Piece> pieces_of(std::string_view text) {
  std::vector<Piece> pieces;
  for (std::size_t blank = 0; blank != std::string_view::npos;
       text.remove_prefix(std::min(blank, text.size() - 1) + 1)) {
    blank = text.find(' ');
    const std::string word(text.substr(0, blank));
    add_word(pieces, word);
    if (blank == std::string_view::npos) continue;
    const bool names_value =
        (word == "beta" || word == "kappa") && text.find_first_of("0123456789", blank) == blank + 1;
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
    // The later bytes of a character of UTF-8 begin with the bits 10.
    const auto next =
        std::find_if(text.begin() + 1, text.end(), [](unsigned char byte) { return (byte & 0xc0) != 0x80; });
    const std::string character(text.begin(), next);
    text.remove_prefix(character.size());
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
  std::string markup;
  for (const auto& [plain, symbol, lower, upper] : pieces_of(text)) {
    if (plain.find_first_of("^_{}@&~\\") != std::string::npos) return gnuplot_text(text) + " noenhanced";
    markup += plain + symbol + (lower.empty() ? "" : "_{" + lower + '}') + (upper.empty() ? "" : "^{" + upper + '}');
  }
  return gnuplot_text(markup) + " enhanced";
}

std::string column_heading(const std::string& key) {
  static const std::map<std::string, std::string> headings{{"kappa_strange", "K_s"},
                                                           {"csw", "c_SW"},
                                                           {"c1", "c_1"},
                                                           {"nt", "N_t"},
                                                           {"imaginary_mu", "θ"},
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
  static const std::regex coefficient(R"(c([2468])(_isospin)?)");
  if (std::smatch match; std::regex_match(key, match, coefficient))
    return "c_" + match.str(1) + (match[2].matched ? "^I" : "");
  const auto found = headings.find(key);
  if (found != headings.end()) return found->second;
  static const std::regex words("[a-z]{4,}(_[a-z]+)+");
  return std::regex_match(key, words) ? replaced(key, "_", " ") : key;
}

}  // namespace fugacity
