// Everything that is stored about one configuration. Analysis needs nothing else.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "cuda/api/engine.hpp"
#include "host/diagnostics/diagnostics.hpp"
#include "host/model/by_flavour.hpp"
#include "host/model/condensate.hpp"
#include "host/model/couplings.hpp"
#include "host/model/flow.hpp"
#include "host/model/pressure.hpp"
#include "host/model/wilson_loops.hpp"
#include "host/support/member_alias.hpp"
#include "host/support/named.hpp"

namespace fugacity {

/// (N_t / N_s)³, which turns ln Z into p / T⁴.
inline double pressure_per_ln_z(const Extents& extents) {
  return 1.0 * extents[kTime] * extents[kTime] * extents[kTime] / extents.spatial_volume();
}

/// The part of each D_n that a tier estimates. A measurement has `all`, or one of the two pairs after it.
enum class Terms { all, one_solve, multi_solve, first_order, higher_orders };
constexpr auto vocabulary(Terms /*any*/) {
  return Vocabulary<5>{"terms", {"all", "one-solve", "multi-solve", "first-order", "higher-orders"}};
}

/// Whether these terms are the second of a pair, which vanish in D_1.
constexpr bool is_second_tier(Terms terms) { return terms == Terms::multi_solve || terms == Terms::higher_orders; }

/// A tier is one set of replicas, which estimates an additive part of every D_n. A replica is the stochastic estimate
/// from one independent noise vector with all its dilution pieces. D_n is the sum over tiers of the mean over replicas.
/// Different tiers have independent noise.
struct Tier {
  std::string dilution;  ///< The dilution scheme's name, such as "paper".
  Named<Terms> terms;
  int lowest_order = 1;  ///< The part vanishes identically below this n.
  bool exact = false;    ///< Free of noise: one replica, which may be multiplied by itself.
  /// [replica][n - 1] for n = 1 to the measurement's order: Im D_n for odd n, Re D_n for even n.
  std::vector<std::vector<double>> replicas;
  std::int64_t solves = 0;
  double seconds = 0;
  /// The residual of the loose (truncated) solves, whose bias each replica corrects; 0 if there are none.
  double loose_tolerance = 0;
  int flavours = kLightFlavours;  ///< D_n is the derivative of this many times ln det M.
  Flavour flavour = Flavour::light;
  /// Whether its replicas are measured with densities. Replicas that use one time slice then draw it at random.
  bool keeps_densities = false;
  /// [replica][n - lowest_order][z][y][x] up to highest_order(): the terms of `replicas` at each spatial site. Later
  /// replicas, or all, may lack them.
  std::vector<std::vector<float>> densities{};

  /// The part vanishes identically above this n, in a measurement of this order.
  [[nodiscard]] int highest_order(int order) const { return terms == Terms::first_order ? 1 : order; }
};

/// Unbiased products of the densities' sums over boxes, averaged over all positions. They let the analysis keep only
/// the correlations within a window: a cube of a given side.
struct BoxMoments {
  int order = 0;
  int largest_window = 0;
  std::vector<double> centres;               ///< [flavour][n - 1]: what was subtracted from d_n at every site.
  std::vector<std::vector<double>> moments;  ///< [shape of BoxShapes][term of TraceAlgebra - 1]
  /// [shape][μ of kRatioMus]: the determinant ratios from box_ratios. It may be empty.
  std::vector<std::vector<double>> ratios{};
  bool operator==(const BoxMoments&) const = default;
};

/// The products of Polyakov lines with the densities near them, from which the heavy quarks get windows.
struct LocalLines {
  /// The replicas of all light tiers together, when the lines were measured. 0 if they had no densities.
  int replicas = 0;
  std::vector<std::vector<double>> products{};  ///< [class][(window - 1) kPairProducts + product], in single precision.
};

/// Where a field stands in a Markov chain of this program.
struct ChainPosition {
  std::uint64_t chain_id = 0;  ///< A hash of the chain's seed, start and parameters.
  std::int64_t trajectory = 0;
  bool operator==(const ChainPosition&) const = default;
};

/// A file in which a configuration was found. The chains of outside fields follow from these.
struct FieldPlace {
  std::string directory;                     ///< Absolute and free of symbolic links if `is_located`.
  std::string name;                          ///< Without the extension of a compressor.
  bool is_located = false;                   ///< False if the directory is known only as it was typed, or is gone.
  std::optional<std::int64_t> trajectory{};  ///< The trajectory number that the file's header claims.
  std::string couplings{};                   ///< The couplings that the header claims, as text.
  std::int64_t modified = 0;                 ///< The file's time stamp in ns, which a renaming keeps; 0 if unknown.
};

struct Measurement {
  Extents extents;
  std::optional<double> beta;  ///< Unknown if the user gave only c_SW for an outside field.
  std::optional<double> c1;    ///< The rectangle coefficient. Unknown for outside fields, unless the user gave it.
  QuarkAction quark;
  std::optional<QuarkAction> sea{};  ///< The sea quarks, if they are known and differ from `quark`.
  int order = 0;
  double tolerance = 0;
  std::uint64_t seed = 0;

  std::string field_file;                 ///< The gauge file, as the user named it.
  std::uint64_t field_checksum = 0;       ///< A hash of the links as stored.
  std::optional<ChainPosition> position;  ///< Unknown for outside fields.
  std::uint64_t noise_id = 0;             ///< The RandomStream::id of the light quarks' noise.

  std::string program_version;
  std::string device;

  GaugeObservables gauge;
  std::vector<Tier> tiers;  ///< Empty at order 0.
  std::optional<LineCorrelators> lines{};
  std::optional<MesonCorrelators> mesons{};

  std::vector<FieldPlace> places{};  ///< If there are none, `field_file` is all that is known.
  std::string chain_name{};          ///< The chain in which the user has put an outside field, if any.
  bool is_vouched_for = false;       ///< The user says that its chain belongs to the ensemble, whatever it looks like.
  std::string result_directory{};    ///< The directory from which this measurement was read. Not stored.

  std::vector<Tier> strange_tiers{};  ///< The tiers of the strange quark, with noise of their own.
  std::optional<BoxMoments> boxes{};
  LocalLines local_lines{};
  StrangeMesons strange_mesons{};
  LoopData wilson_loops{};
  FlowData flow{};
  ByFlavour<CondensateData> condensate{};
  Diagnostics field_doubts{};  ///< The doubts that its gauge file has raised. They taint all results.
  double tadpole = 1;          ///< The mean link of the gauge action.
  std::optional<double> renormalized_anisotropy{};
  ByFlavour<PressureData> pressure{};
  MemberAlias<StrangeMesons> parts{strange_mesons};

  std::vector<Tier>& tiers_of(Flavour flavour) { return flavour == Flavour::light ? tiers : strange_tiers; }
  [[nodiscard]] const std::vector<Tier>& tiers_of(Flavour flavour) const {
    return flavour == Flavour::light ? tiers : strange_tiers;
  }
  [[nodiscard]] std::vector<Tier> all_tiers() const {
    std::vector<Tier> all = tiers;
    all.insert(all.end(), strange_tiers.begin(), strange_tiers.end());
    return all;
  }
  /// The tiers of the flavours that share μ_q: all but a quenched one.
  [[nodiscard]] std::vector<Tier> dynamical_tiers() const { return quark.is_strange_quenched ? tiers : all_tiers(); }
  /// The RandomStream::id of a flavour's noise.
  [[nodiscard]] std::uint64_t noise_id_of(Flavour flavour) const {
    return flavour == Flavour::light ? noise_id : ~noise_id;
  }

  [[nodiscard]] Couplings couplings() const {
    return {extents, beta, quark, c1.value_or(GaugeAction{}.c1), sea, tadpole, renormalized_anisotropy};
  }
};

}  // namespace fugacity
