#include "host/campaign/field_task.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <set>

#include "host/campaign/progress.hpp"
#include "host/io/gauge_file.hpp"
#include "host/io/hash.hpp"
#include "host/io/measurement_file.hpp"
#include "host/measure/traces.hpp"

namespace fugacity {
namespace {

namespace fs = std::filesystem;

/// A field of our own is named by its place in its chain. It then gets the same noise on every device, and a field
/// repeated after a rejection gets new noise. Any other field is named by its checksum.
std::uint64_t noise_id(const ChainPosition& position) {
  return stable_hash(fmt::format("{} {}", position.chain_id, position.trajectory));
}

/// What a stored measurement must share with the wanted one for their replicas to be combined.
std::map<std::string, std::string> identity(const Measurement& m) {
  std::vector<std::string> schemes;
  schemes.reserve(m.tiers.size());
  for (const Tier& tier : m.tiers)
    schemes.push_back(
        fmt::format("{} ({}{})", tier.dilution, tier.terms, tier.loose_tolerance > 0 ? ", loose solves" : ""));
  return {{"lattice", m.extents.to_string()},
          {"beta", m.beta ? fmt::format("{}", *m.beta) : "unknown"},
          {"kappa", fmt::format("{}", m.quark.kappa)},
          {"csw", fmt::format("{:.13g}", m.quark.csw)},
          {"order", fmt::format("{}", m.order)},
          {"tol", fmt::format("{}", m.tolerance)},
          {"seed", fmt::format("{}", m.seed)},
          {"dilution", fmt::format("{}", fmt::join(schemes, " + "))},
          {"the field's id", fmt::format("{:016x}", m.noise_id)}};
}

void adopt_stored_result(FieldTask& task) {
  if (!fs::exists(task.result_file)) return;
  Measurement stored = read_measurement(task.result_file);
  const auto before = identity(stored);
  std::vector<std::string> differences;
  for (const auto& [name, value] : identity(task.measurement)) {
    if (before.at(name) != value)
      differences.push_back(fmt::format("{} was {} and is now {}", name, before.at(name), value));
  }
  if (!differences.empty()) {
    throw InputError(fmt::format("{} was measured with other settings: {}. Use the old ones, or another directory",
                                 task.result_file.string(), fmt::join(differences, ", ")));
  }
  stored.field_file = task.measurement.field_file;
  task.measurement = std::move(stored);
}

FieldTask make_task(const fs::path& file, const Settings& settings, std::optional<ChainPosition> position,
                    std::uint64_t id, const fs::path& output) {
  FieldTask task{output / fmt::format("{}.{:08x}{}", file.filename().string(), id >> 32, kMeasurementSuffix),
                 settings.trace_plan(*settings.lattice),
                 {}};
  Measurement& measurement = task.measurement;
  measurement.extents = *settings.lattice;
  measurement.beta = settings.beta;
  measurement.quark = settings.quark_action();
  measurement.order = task.plan.order;
  measurement.tolerance = task.plan.solver.tolerance;
  measurement.seed = settings.seed;
  measurement.field_file = file;
  measurement.position = position;
  measurement.noise_id = id;
  measurement.tiers = empty_tiers(task.plan);
  if (measurement.quark.kappa == 0) throw InputError("traces need --kappa above 0: at K = 0 every D_n vanishes");
  adopt_stored_result(task);
  return task;
}

/// Fills in what the user left out, and warns once of each contradiction with how the field was generated.
Settings with_header(Settings settings, const GaugeHeader& header, std::set<std::string>& warned) {
  settings.lattice = header.extents;
  if (!settings.csw && (!settings.beta || settings.beta == header.beta) && header.kappa > 0.0)
    settings.csw = header.csw;
  if (!settings.beta) settings.beta = header.beta;
  if (!settings.kappa) settings.kappa = header.kappa;
  const auto compare = [&](const char* name, std::optional<double> generated, std::optional<double> used) {
    if (!generated || !used || std::abs(*generated - *used) < 1e-9) return;
    const std::string warning =
        fmt::format("warning: measuring with {} = {} on fields generated with {}", name, *used, *generated);
    if (warned.insert(warning).second) notify(warning);
  };
  compare("beta", header.beta, settings.beta);
  compare("kappa", header.kappa, settings.kappa);
  if (header.kappa > 0.0) compare("csw", header.csw, settings.quark_action().csw);
  return settings;
}

}  // namespace

std::int64_t FieldTask::solves_left() const { return missing_solves(plan, measurement.tiers); }

std::vector<FieldTask> tasks_for_files(std::span<const fs::path> inputs, const Settings& settings,
                                       const fs::path& output, Shard shard) {
  const std::vector<fs::path> files = find_gauge_files(inputs);
  std::vector<FieldTask> tasks;
  std::set<std::string> warned;
  std::map<std::uint64_t, fs::path> seen;
  for (std::size_t item = 0; item < files.size(); ++item) {
    if (!shard.owns(item)) continue;
    const fs::path& file = files[item];
    const GaugeHeader header = read_gauge_header(file, settings.lattice);
    const Settings complete = with_header(settings, header, warned);
    const std::uint64_t id = header.position ? noise_id(*header.position) : read_gauge_file(file).checksum;
    if (const auto [first, is_new] = seen.emplace(id, file); !is_new) {
      notify(fmt::format("warning: {} is the same configuration as {}, and is measured only once", file.string(),
                         first->second.string()));
      continue;
    }
    tasks.push_back(make_task(file, complete, header.position, id, output));
    if (header.position && tasks.back().solves_left() > 0) read_gauge_file(file);
  }
  return tasks;
}

std::vector<FieldTask> tasks_for_chain(const EnsembleDirectory& ensemble, int chain, const ChainState& state) {
  const Settings& settings = ensemble.settings;
  const auto reached = static_cast<int>(state.history.size()) - settings.thermalize;
  std::vector<FieldTask> tasks;
  for (int trajectory = settings.save_every; trajectory <= reached; trajectory += settings.save_every) {
    const ChainPosition position{state.id, trajectory};
    tasks.push_back(
        make_task(ensemble.field(chain, trajectory), settings, position, noise_id(position), ensemble.measurements()));
  }
  return tasks;
}

}  // namespace fugacity
