#include "host/observables/work/probing_plan.hpp"

#include <fmt/format.h>

#include "host/model/couplings.hpp"
#include "host/settings/declaration.hpp"

namespace fugacity {

ProbingPlan probing_plan(const std::string& observable, std::string dilution, int replicas,
                         const TraceRequest& traces) {
  if (dilution == "auto") dilution = traces.dilution == "exact" ? "exact" : "probe2";
  const std::optional<int> pieces = probing_pieces(dilution);
  require_setting(pieces.has_value(), observable + "-dilution", "'" + dilution + "'",
                  "auto, exact, or probeN with N a power of two");
  require_setting(replicas >= 1 && replicas <= kMaxReplicas, observable + "-noise", replicas,
                  fmt::format("1 to {}", kMaxReplicas));
  ProbingScheme scheme{pieces.value_or(1)};
  scheme.tolerance = traces.tolerance.value_or(scheme.is_exact() ? kExactTolerance : kNoisyTolerance);
  return {scheme, scheme.is_exact() ? 1 : replicas};
}

void continue_probing(const std::string& observable, const ProbingScheme& stored, std::size_t stored_replicas,
                      ProbingPlan& plan, std::vector<std::string>& obstacles) {
  auto& [wanted, replicas] = plan;
  if (replicas == 0 || stored_replicas == 0) return;
  if (stored.pieces != wanted.pieces) {
    obstacles.push_back(change_text(observable + "-dilution", stored.name(), wanted.name()));
  } else if (stored.tolerance != wanted.tolerance) {
    obstacles.push_back(change_text("tol", fmt::format("{}", stored.tolerance), fmt::format("{}", wanted.tolerance)));
  }
  wanted.has_derivatives = wanted.has_derivatives || stored.has_derivatives;
  replicas = std::max(replicas, static_cast<int>(stored_replicas));
}

std::int64_t sources_per_replica(const ProbingScheme& scheme, const Extents& extents) {
  return std::int64_t{kColourSpin} * (scheme.is_exact() ? extents.volume() : scheme.pieces);
}

std::vector<Source> condensate_sources(const ProbingScheme& scheme, const Extents& extents, const RandomStream& noise) {
  std::vector<Source> sources;
  const auto add = [&](int slice, int piece) {
    for (int component = 0; component < kColourSpin; ++component)
      sources.push_back({noise, component, false, slice, scheme.pieces, piece});
  };
  // Deep probing leaves pieces empty on a small lattice. They cost solves of a zero source, and nothing else.
  if (scheme.is_exact()) {
    for (int site = 0; site < extents.volume(); ++site)
      add(site / extents.spatial_volume(), site % extents.spatial_volume());
  }
  for (int piece = 0; piece < scheme.pieces; ++piece) add(kProbedSlices, piece);
  return sources;
}

}  // namespace fugacity
