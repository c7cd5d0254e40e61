#include "host/io/text/stated_couplings.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "host/io/text/number_text.hpp"
#include "host/io/text/text_file.hpp"

namespace fugacity {

StatedCouplings find_stated_couplings(std::string_view text) {
  // Each kind of coupling and the keys that state it, with a blank at both ends of each key.
  constexpr std::array<std::pair<std::string_view, std::string_view>, 6> kKinds{
      {{"beta", " beta beta11 betamc "},
       {"kappa", " kappa kappamc "},
       {"csw", " csw c_sw clovcoeff clov_c "},
       {"twisted_mass", " mu 2kappamu twisted_mass "},
       {"anisotropy", " anisotropy xi xi0 xi_0 "},
       {"action_tol", " fugacity_action_tol "}}};
  constexpr std::string_view kSpaces = " \t";
  constexpr std::string_view kInKeys = "abcdefghijklmnopqrstuvwxyz0123456789_";
  const std::string lower = lower_case(text);
  StatedCouplings stated;
  for (std::size_t sign = lower.find_first_of("=>"); sign != std::string::npos;
       sign = lower.find_first_of("=>", sign + 1)) {
    std::string_view key = std::string_view(lower).substr(0, sign);
    key = key.substr(0, key.find_last_not_of(kSpaces) + 1);
    const std::string word = ' ' + std::string(key.substr(key.find_last_not_of(kInKeys) + 1)) + ' ';
    const auto* const kind = std::ranges::find_if(
        kKinds, [&](const auto& entry) { return entry.second.find(word) != std::string_view::npos; });
    if (kind == kKinds.end()) continue;
    std::string_view number =
        std::string_view(lower).substr(std::min(lower.find_first_not_of(kSpaces, sign + 1), lower.size()));
    number = number.substr(0, number.find_first_not_of("0123456789.e+-"));
    if (std::isnormal(parse_number<double>(number).value_or(0))) stated.emplace(kind->first, number);
  }
  // Chroma prints its anisotropy also where it is switched off.
  if (lower.find("<anisop>false") != std::string::npos && lower.find("<anisop>true") == std::string::npos)
    stated.erase("anisotropy");
  return stated;
}

}  // namespace fugacity
