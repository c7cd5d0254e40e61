#include "host/campaign/planning/scan_plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>

#include "host/io/atomic_file.hpp"
#include "host/parallel/claims.hpp"

namespace fugacity {
namespace {

/// Each line has the trajectories, the configurations and the name of one ensemble.
constexpr const char* kPlanName = ".plan";

}  // namespace

void store_scan_plan(const std::filesystem::path& root, std::span<const EnsembleDirectory> ensembles) {
  std::string text;
  for (const auto& [path, settings] : ensembles) {
    text += fmt::format("{} {} {}\n",
                        settings.chains * (std::int64_t{settings.thermalize} + settings.trajectories.value_or(0)),
                        settings.planned_configurations(), path.filename().string());
  }
  Claims claims(root);
  claims.wait_for("plan");  // Shards may start at the same moment.
  write_atomically(root / kPlanName, text);
}

std::vector<PlannedEnsemble> waiting_ensembles(const std::filesystem::path& root) {
  std::vector<PlannedEnsemble> waiting;
  for (const std::filesystem::path& file : std::filesystem::recursive_directory_iterator(root)) {
    if (file.filename() != kPlanName) continue;
    std::ifstream lines(file);
    PlannedEnsemble next;
    for (std::string name; std::getline((lines >> next.trajectories >> next.configurations).ignore(), name);) {
      next.path = file.parent_path() / name;
      if (!exists(next.path / EnsembleDirectory::kSettingsName)) waiting.push_back(next);
    }
  }
  std::ranges::stable_sort(waiting, {}, [](const PlannedEnsemble& own) { return own.path.parent_path(); });
  return waiting;
}

}  // namespace fugacity
