// The stages in which `run --target-error` extends its ensembles.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "host/campaign/field_task.hpp"
#include "host/campaign/jobs/run.hpp"

namespace fugacity {

/// The fields that the chains have reached.
std::vector<FieldTask> field_tasks(std::span<const ChainTask> chains);

/// Throws InputError if a field that has work left is gone, or is another one.
void check_fields_to_measure(std::span<const ChainTask> chains);

class StagedRun {
 public:
  StagedRun(const std::filesystem::path& root, std::vector<Settings> all);

  std::vector<EnsembleDirectory>& ensembles() { return ensembles_; }
  /// Throws InputError for a target that an ensemble and this shard cannot aim at.
  void check_targets(Shard shard) const;
  /// Lengthens the ensembles of these chains that have not reached their targets. Returns whether there are any.
  bool plan_next_stages(std::span<const ChainTask> chains);
  /// Other shards may still be at work.
  bool all_shards_finished();
  /// Analyses the ensembles with targets whose last stage has not been judged.
  std::vector<TargetState> target_states();
  /// Throws if an ensemble cannot reach its target. That has not held up the others.
  void throw_failures() const;

 private:
  /// The ensembles that differ from this one only in θ, and so share its target. It is among them.
  [[nodiscard]] std::vector<const EnsembleDirectory*> partners_of(std::size_t i) const;
  /// Partners fail together.
  [[nodiscard]] bool has_failed(std::size_t i) const;
  /// The last analysis, which the partners that follow share.
  struct FamilyResults {
    std::vector<const EnsembleDirectory*> partners;
    std::vector<EnsembleResult> results;
  };
  std::optional<int> next_stage_of(std::size_t i, FamilyResults& known);

  std::vector<EnsembleDirectory> ensembles_;
  std::vector<int> first_stages_;  ///< Their lengths.
  std::map<std::size_t, std::string> failures_;
  std::map<std::size_t, std::vector<TargetState>> states_;  ///< From the last analysis of each.
  bool has_bad_target_ = false;
};

}  // namespace fugacity
