// Which noise to spend on the traces of one configuration.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/measure/dilution.hpp"

namespace fugacity {

/// What the user asked for. Whatever is missing gets a default that suits the rest.
struct TraceRequest {
  int order = 4;
  std::string dilution = "auto";
  std::optional<std::string> dilution_rest{};
  std::optional<int> noise{};
  std::optional<int> noise_rest{};
  std::optional<double> tolerance{};
};

/// The part of each D_n that a tier estimates. A plan has `all`, or one of the two pairs after it.
enum class Terms { all, one_solve, multi_solve, first_order, higher_orders };

struct TierPlan {
  Dilution dilution;
  Terms terms;
  int replicas;

  [[nodiscard]] bool is_second() const { return terms == Terms::multi_solve || terms == Terms::higher_orders; }
  [[nodiscard]] int lowest_order() const { return is_second() ? 2 : 1; }
  [[nodiscard]] int solves_per_source(int order) const { return terms == Terms::all || is_second() ? order : 1; }
  /// As Tier::terms.
  [[nodiscard]] std::string terms_name() const;
};

struct TracePlan {
  Extents extents;
  int order = 0;
  std::vector<TierPlan> tiers;
  SolverSettings solver;

  [[nodiscard]] std::int64_t solves() const;
  /// One line for people.
  [[nodiscard]] std::string describe() const;
};

/// Depends on the request and the lattice only, never on a field, so it cannot bias a result.
/// Throws InputError for a request that makes no sense.
TracePlan plan_traces(const TraceRequest& request, const Extents& extents);

}  // namespace fugacity
