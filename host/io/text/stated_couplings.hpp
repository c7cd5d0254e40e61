// The couplings that the header or the records of a gauge file state, whichever program wrote them.
#pragma once

#include <map>
#include <string>
#include <string_view>

namespace fugacity {

/// A map from "beta", "kappa", "csw", "twisted_mass", "anisotropy" or "action_tol" to a number as it was printed. A
/// file may state several of one kind, such as the K of each flavour.
using StatedCouplings = std::multimap<std::string, std::string>;

/// Finds `key = number` and `<key>number`, in any letter case. Zeros, which writers leave for what they do not know, do
/// not count.
StatedCouplings find_stated_couplings(std::string_view text);

}  // namespace fugacity
