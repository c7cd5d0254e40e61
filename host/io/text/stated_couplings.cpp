#include "host/io/text/stated_couplings.hpp"

#include <algorithm>
#include <cmath>

#include "host/io/text/number_text.hpp"
#include "host/io/text/text_file.hpp"

namespace fugacity {

StatedCouplings find_stated_couplings(std::string_view text) {
  static const std::map<std::string, std::string, std::less<>> kinds{{"beta", "beta"},
                                                                     {"beta11", "beta"},
                                                                     {"betamc", "beta"},
                                                                     {"kappa", "kappa"},
                                                                     {"kappamc", "kappa"},
                                                                     {"csw", "csw"},
                                                                     {"c_sw", "csw"},
                                                                     {"clovcoeff", "csw"},
                                                                     {"clov_c", "csw"},
                                                                     {"mu", "twisted_mass"},
                                                                     {"2kappamu", "twisted_mass"},
                                                                     {"twisted_mass", "twisted_mass"},
                                                                     {"anisotropy", "anisotropy"},
                                                                     {"xi", "anisotropy"},
                                                                     {"xi0", "anisotropy"},
                                                                     {"xi_0", "anisotropy"},
                                                                     {"fugacity_action_tol", "action_tol"}};
  constexpr std::string_view kSpaces = " \t";
  constexpr std::string_view kInKeys = "abcdefghijklmnopqrstuvwxyz0123456789_";
  const std::string lower = lower_case(text);
  StatedCouplings stated;
  for (std::size_t sign = lower.find_first_of("=>"); sign != std::string::npos;
       sign = lower.find_first_of("=>", sign + 1)) {
    std::string_view key = std::string_view(lower).substr(0, sign);
    key = key.substr(0, key.find_last_not_of(kSpaces) + 1);
    const auto kind = kinds.find(key.substr(key.find_last_not_of(kInKeys) + 1));
    if (kind == kinds.end()) continue;
    std::string_view number =
        std::string_view(lower).substr(std::min(lower.find_first_not_of(kSpaces, sign + 1), lower.size()));
    number = number.substr(0, number.find_first_not_of("0123456789.e+-"));
    if (std::isnormal(parse_number<double>(number).value_or(0))) stated.emplace(kind->second, number);
  }
  // Chroma prints its anisotropy also where it is switched off.
  if (lower.find("<anisop>false") != std::string::npos && lower.find("<anisop>true") == std::string::npos)
    stated.erase("anisotropy");
  return stated;
}

}  // namespace fugacity
