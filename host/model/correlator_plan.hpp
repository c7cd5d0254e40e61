// Which correlators to measure on one configuration. Two observables share these structs, as they did in version 0.1.
// released/ defines their functions.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/model/measurement.hpp"

namespace fugacity {

enum class MesonAxis { t, z };
constexpr auto vocabulary(MesonAxis /*any*/) { return Vocabulary<2>{"axis", {"t", "z"}}; }

/// The correlators that the user asked for.
struct CorrelatorRequest {
  bool lines = false;
  double gauge_tolerance = GaugeFixing{}.tolerance;
  int max_sweeps = GaugeFixing{}.max_sweeps;
  std::optional<Named<MesonAxis>> mesons{};
  int meson_sources = 1;
};

/// The far end of a correlator is many orders below its source, so mesons are always solved to this residual.
inline constexpr double kMesonTolerance = 1e-12;

struct CorrelatorPlan {
  std::optional<GaugeFixing> lines;
  int meson_axis = kTime;
  int meson_sources = 0;  ///< 0 for no mesons.

  /// The part that `measurement` does not hold yet, or holds with a looser gauge or fewer sources.
  [[nodiscard]] CorrelatorPlan missing_from(const Measurement& measurement) const;
  [[nodiscard]] bool empty() const { return !lines && meson_sources == 0; }
  [[nodiscard]] int solves() const { return kColourSpin * meson_sources; }
  /// A description for people, to follow that of the traces.
  [[nodiscard]] std::string describe() const;
  /// The sites of the meson sources: evenly spaced along the axis, and otherwise random for each configuration.
  [[nodiscard]] std::vector<int> source_sites(const Measurement& measurement) const;
};

/// Throws InputError for a request that makes no sense.
CorrelatorPlan plan_correlators(const CorrelatorRequest& request);

}  // namespace fugacity
