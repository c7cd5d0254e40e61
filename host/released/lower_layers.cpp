// Functions of versions 0.1 and 0.2, from statistics/ to parallel/, that fugacity itself no longer calls.
#include <fmt/ranges.h>

#include <algorithm>
#include <limits>

#include "host/hmc/step_tuning.hpp"
#include "host/io/gauge/gauge_file.hpp"
#include "host/io/text/csv_table.hpp"
#include "host/io/text/text_file.hpp"
#include "host/noise/replicas.hpp"
#include "host/parallel/team.hpp"
#include "host/statistics/jackknife.hpp"

namespace fugacity {

std::vector<Estimate> jackknife(std::span<const std::vector<double>> samples, std::span<const int> bin_lengths,
                                const FunctionOfMeans& function) {
  return jackknife(bin_lengths, of_means(samples, function));
}

std::vector<std::filesystem::path> find_gauge_files(std::span<const std::filesystem::path> files_or_directories) {
  return search_gauge_files(files_or_directories).fields;
}

void CsvTable::allow_only(const std::vector<std::string>& known) const {
  for (const std::string& column : layout_.header.cells) {
    if (std::ranges::find(known, column_key(column), column_key) != known.end()) continue;
    refuse_header(
        fmt::format("the column '{}' is not one of {}{}", column, fmt::join(known, ", "), suggestion(column, known)));
  }
}

int tuned_steps(std::span<const TrajectoryRecord> history, int order, double target_acceptance) {
  HmcSettings settings;
  settings.integrator.outer.order = order;
  settings.target_acceptance = target_acceptance;
  settings.thermalize = std::numeric_limits<int>::max();
  return tuned_settings(settings, {}, history).steps.value_or(0);
}

std::int64_t missing_solves(const TracePlan& plan, std::span<const Tier> tiers) {
  return missing_replicas(plan, tiers).solves();
}

Team Team::with_workers_per_gpu(int count) const {
  return with_workers_per_gpu([count](const Worker& /*worker*/) { return count; });
}

}  // namespace fugacity
