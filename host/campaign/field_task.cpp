#include "host/campaign/field_task.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <utility>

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
  // Traces and correlators can each be added to a file that holds only the other.
  const auto take_traces = [](Measurement& to, const Measurement& from) {
    to.order = from.order;
    to.tolerance = from.tolerance;
    to.tiers = from.tiers;
  };
  if (stored.order == 0) take_traces(stored, task.measurement);
  if (task.measurement.order == 0) take_traces(task.measurement, stored);
  const auto before = identity(stored);
  std::vector<std::string> differences;
  for (const auto& [name, value] : identity(task.measurement)) {
    if (before.at(name) != value)
      differences.push_back(fmt::format("{} was {} and is now {}", name, before.at(name), value));
  }
  if (stored.mesons && task.correlators.meson_sources > 0 && stored.mesons->axis != task.correlators.meson_axis) {
    differences.emplace_back("its mesons run along the other axis");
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
                 {},
                 plan_correlators(settings.correlators)};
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
  if (measurement.quark.kappa == 0 && (measurement.order > 0 || task.correlators.meson_sources > 0)) {
    throw InputError("traces and mesons need --kappa above 0: at K = 0 every D_n vanishes");
  }
  adopt_stored_result(task);
  return task;
}

/// Fills in what the user left out. A stated β only sets the default c_SW: the field keeps the one it was made with.
Settings with_header(Settings settings, const GaugeHeader& header) {
  settings.lattice = header.extents;
  if (!settings.kappa) settings.kappa = header.kappa;
  if (!settings.beta) settings.beta = header.beta;
  if (!settings.csw && settings.beta == header.beta && header.kappa > 0.0) settings.csw = header.csw;
  if (!settings.csw && settings.kappa > 0.0 && header.c1.value_or(GaugeAction{}.c1) != GaugeAction{}.c1) {
    throw InputError("--csw is required: its default holds for the Iwasaki action only, and the field has another");
  }
  settings.csw = settings.quark_action().csw;
  if (header.beta) settings.beta = header.beta;
  return settings;
}

std::optional<QuarkAction> other_sea(const GaugeHeader& header, const QuarkAction& valence) {
  const QuarkAction sea{header.kappa.value_or(valence.kappa), header.csw.value_or(valence.csw)};
  const bool same = sea.kappa == valence.kappa && std::abs(sea.csw - valence.csw) < 1e-12;
  return same ? std::nullopt : std::optional(sea);
}

}  // namespace

void FieldTask::check_field(const std::optional<ChainPosition>& position, std::uint64_t checksum) const {
  const bool begun =
      measurement.lines || measurement.mesons || (measurement.order > 0 && !measurement.tiers.front().replicas.empty());
  if (position != measurement.position || (begun && checksum != measurement.field_checksum)) {
    throw InputError(
        fmt::format("{} is not the field that {} stands for", measurement.field_file, result_file.string()));
  }
}

std::int64_t FieldTask::solves_left() const {
  return missing_solves(plan, measurement.tiers) + correlators.missing_from(measurement).solves();
}

bool FieldTask::is_finished() const { return solves_left() == 0 && correlators.missing_from(measurement).empty(); }

std::vector<FieldTask> tasks_for_files(std::span<const fs::path> inputs, const Settings& settings,
                                       const fs::path& output, Shard shard) {
  const std::vector<fs::path> files = find_gauge_files(inputs);
  std::vector<FieldTask> tasks;
  if (shard.count > 1) notify(fmt::format("There are {} files. All shards must see the same ones", files.size()));
  bool warned = false;
  std::map<std::uint64_t, fs::path> seen;
  for (std::size_t item = 0; item < files.size(); ++item) {
    if (!shard.owns(item)) continue;
    const fs::path& file = files[item];
    const GaugeHeader header = read_gauge_header(file, settings.lattice);
    const Settings complete = with_header(settings, header);
    const std::uint64_t checksum = read_gauge_file(file, header.extents).checksum;
    const std::uint64_t id = header.position ? noise_id(*header.position) : checksum;
    if (const auto [first, is_new] = seen.emplace(id, file); !is_new) {
      notify(
          fmt::format("warning: {} is the same configuration as {}, and counts only once, even if it stands for a "
                      "rejected trajectory",
                      file.string(), first->second.string()));
      continue;
    }
    FieldTask& task = tasks.emplace_back(make_task(file, complete, header.position, id, output));
    task.check_field(header.position, checksum);
    const auto& sea = task.measurement.sea = other_sea(header, task.measurement.quark);
    if (sea && !std::exchange(warned, true)) {
      notify(fmt::format("warning: measuring with K = {} and c_SW = {} on fields generated with {} and {}",
                         task.measurement.quark.kappa, task.measurement.quark.csw, sea->kappa, sea->csw));
    }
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
