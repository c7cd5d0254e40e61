// What makes an ensemble the one it is, and the one test of whether two are the same.
#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <vector>

#include "cuda/api/actions.hpp"
#include "cuda/api/extents.hpp"
#include "host/model/further_couplings.hpp"

namespace fugacity {

/// A new member, also of QuarkAction, does not compile until couplings.cpp lists it. Names, the order of ensembles and
/// every comparison follow from that list.
struct Couplings {
  Extents extents;
  std::optional<double> beta;
  QuarkAction quark;
  double c1 = GaugeAction{}.c1;  ///< The rectangle coefficient; Iwasaki's where a measurement does not say.
  /// The sea quarks that generated the fields, if they are known and differ from `quark`.
  std::optional<QuarkAction> sea{};
  double tadpole = 1;  ///< The mean link u of the gauge action.
  /// ξ = a_s / a_t, which only the user knows. It does not change the fields, so an ensemble that lacks it is the same
  /// as one that has it. Two different values make two ensembles.
  std::optional<double> renormalized_anisotropy{};

  /// The action of the fields, with β = 0 if that is unknown. Its ξ_0 is that of the sea quarks, which also quenched
  /// fields have.
  [[nodiscard]] GaugeAction gauge_action() const;
  /// Whether the action of the fields, or that of the valence quarks, sets time apart from space.
  [[nodiscard]] bool is_anisotropic() const { return quark.anisotropy || (sea && sea->anisotropy); }
  /// Those of the gluons and the valence quarks.
  [[nodiscard]] FurtherCouplings further() const {
    return {tadpole, quark.stout, quark.anisotropy, renormalized_anisotropy};
  }

  [[nodiscard]] std::string to_string() const;
  /// What a name needs beyond the lattice, β, K, K_s and c_SW: nothing for the paper's action.
  [[nodiscard]] std::string action_suffix() const;
  /// What a name needs for the strange quark, such as ", kappa_strange 0.13", or nothing without one.
  [[nodiscard]] std::string strange_suffix() const;
  /// The couplings without a quenched strange quark, which does not change the fields or the results of the light ones.
  [[nodiscard]] Couplings dynamical() const;
};

/// For programs written against version 0.1.
using EnsembleParameters = Couplings;
inline constexpr double kFlavours = kLightFlavours;

/// The imaginary chemical potential θ = μ_I / T as in " at theta = 0.3", or nothing at μ = 0.
std::string theta_phrase(const QuarkAction& quark);
/// K_s as in ", K_s = 0.13", if there is a strange quark, followed by stout links, an anisotropy and theta_phrase.
std::string quark_phrase(const QuarkAction& quark);

/// Whether two ensembles differ at most in the imaginary chemical potential, and both describe the quarks with which
/// their fields were made.
bool same_but_for_mu(const Couplings& a, const Couplings& b);

enum class Coupling {
  lattice,
  beta,
  kappa,
  csw,
  c1,
  flavours,
  imaginary_mu,
  sea_kappa,
  sea_csw,
  sea_imaginary_mu,
  kappa_strange,
  quenched_strange,
  sea_kappa_strange,
  tadpole,
  stout,  ///< The steps, ρ and the directions.
  anisotropy,
  quark_speed,
  csw_time,
  sea_stout,
  sea_anisotropy,
  sea_quark_speed,
  sea_csw_time,
  renormalized_anisotropy
};

/// Whether two couplings are equal up to rounding, because c_SW may have been computed from β on different machines.
bool same_coupling(double a, double b);

/// Describes a change, such as "kappa was 0.12 and is now 0.13".
std::string change_text(std::string_view name, std::string_view before, std::string_view now);

/// The change_text of each coupling that differs and is not ignored.
std::vector<std::string> differences(const Couplings& before, const Couplings& now,
                                     std::initializer_list<Coupling> ignored = {});

bool same_ensemble(const Couplings& a, const Couplings& b, std::initializer_list<Coupling> ignored = {});

/// Like same_ensemble, but compares only the couplings that are known of a gauge file before its measurement is
/// planned.
bool may_be_same_ensemble(const Couplings& a, const Couplings& b);

/// Orders ensembles by rising N_t, other extents, β, K, c_SW and the rest.
bool comes_before(const Couplings& a, const Couplings& b);

}  // namespace fugacity
