// The couplings that plain clover actions lack, as files record them.
#pragma once

#include <cmath>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cuda/api/actions.hpp"
#include "host/support/named.hpp"

namespace fugacity {

enum class StoutDirections { all, space };
constexpr auto vocabulary(StoutDirections /*any*/) { return Vocabulary<2>{"stout directions", {"all", "space"}}; }
constexpr StoutDirections directions_of(const Stout& stout) {
  return stout.is_spatial ? StoutDirections::space : StoutDirections::all;
}

/// The most stout steps, and the largest ρ, that settings and files may have.
inline constexpr int kMostQuarkStoutSteps = 20;
inline constexpr double kLargestStoutRho = 0.5;

/// What an action has beyond β, c1, θ, its hopping parameters and c_SW, which is c_R with an anisotropy.
struct FurtherCouplings {
  double tadpole = 1;
  Stout stout{};
  std::optional<QuarkAnisotropy> anisotropy{};      ///< Its ξ_0 is also that of the gluons.
  std::optional<double> renormalized_anisotropy{};  ///< ξ = a_s / a_t, if the user has given it.

  /// The name and value of each coupling in use, in a fixed order: tadpole, quark_stout_steps, quark_stout_rho,
  /// quark_stout_dimensions (3 for space, or 4), anisotropy, quark_speed, csw_time and renormalized_anisotropy.
  /// A plain action has none.
  [[nodiscard]] std::vector<std::pair<std::string, double>> entries() const;
  /// The inverse of `entries`. `find` gives the value of a name, if the file has it. Throws InputError if the values
  /// are incomplete or impossible.
  static FurtherCouplings read(const std::function<std::optional<double>(const std::string&)>& find);
  /// Every name that `entries` can give, in its order.
  static std::vector<std::string> names();

  /// These quarks with the stout links and the anisotropy.
  [[nodiscard]] QuarkAction applied_to(QuarkAction quark) const {
    quark.stout = stout;
    quark.anisotropy = anisotropy;
    return quark;
  }
};

/// Throws InputError unless the value of this setting, if it has one, is possible for a ratio of space to time.
void check_anisotropy(std::optional<double> value, std::string_view setting);

/// K_c at infinite coupling, which it never exceeds: 1/4 on an isotropic lattice.
inline double largest_kappa(const QuarkAction& quark) {
  return 0.5 / std::sqrt(1 + 3 * quark.spatial_hop() * quark.spatial_hop());
}

/// Whether an action has a further coupling, or a c1 that has no name. Its files get a version that earlier releases
/// refuse.
bool needs_new_format(const FurtherCouplings& further, std::optional<double> c1);

}  // namespace fugacity
