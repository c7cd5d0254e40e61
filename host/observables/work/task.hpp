// One configuration to measure: where it is, what is wanted, and what an earlier run has already stored.
#pragma once

#include <filesystem>
#include <memory>

#include "host/io/gauge/gauge_file.hpp"
#include "host/model/correlator_plan.hpp"
#include "host/model/observable.hpp"
#include "host/noise/trace_plan.hpp"

namespace fugacity {

struct FieldTask {
  std::filesystem::path result_file;
  TracePlan plan;
  Measurement measurement;  ///< With the replicas that exist so far.
  CorrelatorPlan correlators{};
  bool replaces_result = false;             ///< `result_file` holds the measurement of links that are no longer there.
  std::shared_ptr<const GaugeFile> file{};  ///< Kept from its verification, or else still to be read.
  LoopOptions wilson_loops{};
  FlowOptions flow{};
  ProbingPlan condensate{};
  ProbingPlan pressure{};

  /// What is wanted, in one line for people.
  [[nodiscard]] std::string describe() const;
  /// For each observable that has any, in the order in which it is done.
  [[nodiscard]] std::vector<std::pair<const Observable*, Work>> work_left() const;
  [[nodiscard]] std::int64_t solves_left() const;
  [[nodiscard]] bool is_finished() const;
  /// Throws InputError if the gauge file has been replaced by another field.
  void check_field(const std::optional<ChainPosition>& position, std::uint64_t checksum) const;
};

}  // namespace fugacity
