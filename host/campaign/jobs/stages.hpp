// The stages in which `run --target-error` extends its ensembles.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "host/campaign/field_task.hpp"
#include "host/campaign/jobs/run.hpp"

namespace fugacity {

/// The measuring tasks of the fields that the chains have reached.
std::vector<FieldTask> field_tasks(std::span<const ChainTask> chains);

/// Throws InputError if a field that has work left is gone, or is another one.
void check_fields_to_measure(std::span<const ChainTask> chains);

/// Writes the renormalised anisotropy of the settings into the measurements of these chains that lack it, or have
/// another.
void record_renormalized_anisotropy(std::span<const ChainTask> chains);

class StagedRun {
 public:
  StagedRun(const std::filesystem::path& root, std::vector<Settings> all);

  std::vector<EnsembleDirectory>& ensembles() { return ensembles_; }
  /// Throws InputError for a target that an ensemble and this shard cannot aim at.
  void check_targets(Shard shard) const;
  /// Lengthens the ensembles of these chains that have not reached their targets. Returns whether there are any.
  bool plan_next_stages(std::span<const ChainTask> chains);
  /// Whether every field of every shard is measured, and no ensemble needs a further stage.
  bool all_shards_finished();
  /// Analyses the ensembles with targets whose last stage has not been judged.
  std::vector<TargetState> target_states();
  /// Throws if an ensemble cannot reach its target. Such a failure has not held up the others.
  void throw_failures() const;

 private:
  /// The ensembles that differ from ensemble i only in their imaginary μ, and so share its target. It is among them.
  [[nodiscard]] std::vector<const EnsembleDirectory*> partners_of(std::size_t i) const;
  /// Whether ensemble i or one of its partners cannot reach its target.
  [[nodiscard]] bool has_failed(std::size_t i) const;
  /// The last analysis, which the partners that follow share.
  struct FamilyResults {
    std::vector<const EnsembleDirectory*> partners;
    std::vector<EnsembleResult> results;
  };
  std::optional<int> next_stage_of(std::size_t i, FamilyResults& known);

  std::vector<EnsembleDirectory> ensembles_;
  std::vector<int> first_stages_;  ///< The length of each ensemble's first stage.
  std::map<std::size_t, std::string> failures_;
  /// The targets' states from the last analysis of each ensemble.
  std::map<std::size_t, std::vector<TargetState>> states_;
  bool has_bad_target_ = false;
};

}  // namespace fugacity
