// Which noise to spend on the traces of one configuration.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "host/model/measurement.hpp"
#include "host/noise/dilution.hpp"

namespace fugacity {

/// The default residuals of the solves for traces.
inline constexpr double kNoisyTolerance = 1e-6;
inline constexpr double kExactTolerance = 1e-12;

/// The traces that the user asked for. Whatever is missing gets a default that suits the rest.
struct TraceRequest {
  int order = 4;  ///< 0 for no traces.
  std::string dilution = "auto";
  std::optional<std::string> dilution_rest{};
  std::optional<int> noise{};
  std::optional<int> noise_rest{};
  std::optional<double> tolerance{};  ///< If given, every solve reaches it.
  bool no_densities = false;
};

struct TierPlan {
  Dilution dilution;
  Terms terms;
  int replicas;
  /// If not 0, all sources are solved only to this "loose" residual, and a random few again in full to remove the bias.
  /// This is the truncated solver method, or all-mode averaging.
  double loose_tolerance = 0;
  int flavours = kLightFlavours;  ///< D_n is the derivative of this many times ln det M.
  Flavour flavour = Flavour::light;

  [[nodiscard]] bool is_second() const { return is_second_tier(terms); }
  [[nodiscard]] int lowest_order() const { return is_second() ? 2 : 1; }
  [[nodiscard]] int solves_per_source(int order) const { return terms == Terms::all || is_second() ? order : 1; }
  /// The solver for all sources, given the one for full solves.
  [[nodiscard]] SolverSettings first_pass(SolverSettings solver) const {
    solver.tolerance = std::max(solver.tolerance, loose_tolerance);
    solver.is_loose = loose_tolerance > 0;
    return solver;
  }
  /// How many of a replica's sources are solved twice.
  [[nodiscard]] int corrected(int sources) const { return loose_tolerance > 0 ? (sources + 31) / 32 : 0; }
  /// The name of `terms`, as Tier::terms stores it.
  [[nodiscard]] std::string terms_name() const { return Named(terms); }
};

/// Sources that are solved alike.
struct SolvePass {
  std::int64_t sources;
  int solves_per_source;
  SolverSettings solver;

  [[nodiscard]] std::int64_t solves() const { return sources * solves_per_source; }
};

struct TracePlan {
  Extents extents;
  int order = 0;
  std::vector<TierPlan> tiers;
  SolverSettings solver;
  /// Whether add_replicas_with_densities keeps densities in the tiers that have no replica yet.
  bool keeps_densities = true;

  /// A copy of the plan for the traces of this flavour.
  [[nodiscard]] TracePlan for_flavour(const QuarkAction& quark, Flavour flavour) const {
    TracePlan own = *this;
    for (TierPlan& tier : own.tiers) {
      tier.flavours = quark.of(flavour).flavours;
      tier.flavour = flavour;
    }
    return own;
  }
  /// For each tier all its sources, and then those that correct loose solves.
  [[nodiscard]] std::vector<SolvePass> passes() const;
  [[nodiscard]] std::int64_t solves() const;
  /// The most sources that can be solved together.
  [[nodiscard]] int widest_pass() const;
  /// Describes the plan in one line for people.
  [[nodiscard]] std::string describe() const;
};

/// The plan depends on the request and the lattice only, never on a field, so it cannot bias a result. Throws
/// InputError for a request that makes no sense.
TracePlan plan_traces(const TraceRequest& request, const Extents& extents);

}  // namespace fugacity
