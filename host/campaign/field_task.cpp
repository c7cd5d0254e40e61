#include "host/campaign/field_task.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <utility>

#include "host/io/hash.hpp"
#include "host/io/hdf5/measurement_file.hpp"
#include "host/model/gauge_actions.hpp"
#include "host/noise/replicas.hpp"

namespace fugacity {
namespace {

namespace fs = std::filesystem;

constexpr double kUnstatedClover = -1;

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
          {"c1 of --gauge-action", fmt::format("{:.6g}", m.c1.value_or(GaugeAction{}.c1))},
          {"dilution", fmt::format("{}", fmt::join(schemes, " + "))}};
}

void adopt_stored_result(FieldTask& task, Measurement stored) {
  if (!stored.c1) stored.c1 = task.measurement.c1;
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

/// Whether the file's header shows that `stored` is of other links at the same place in the chain.
bool was_replaced(const fs::path& file, const Measurement& stored) {
  try {
    const GaugeHeader header = read_gauge_header(file);
    return header.plaquette && is_remade(stored, header.position, *header.plaquette);
  } catch (const InputError&) {
    return false;  // A field that has been measured is no longer needed.
  }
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

Settings with_couplings_of(const Measurement& field, Settings settings) {
  settings.lattice = field.extents;
  if (!settings.kappa && field.sea) settings.kappa = field.sea->kappa;
  if (!settings.beta) settings.beta = field.beta;
  const QuarkAction sea = field.sea.value_or(QuarkAction{});
  if (!settings.csw && settings.beta == field.beta && sea.kappa > 0 && sea.csw != kUnstatedClover)
    settings.csw = sea.csw;
  if (!settings.csw && settings.kappa > 0.0 && field.c1.value_or(GaugeAction{}.c1) != GaugeAction{}.c1) {
    throw InputError("--csw is required: its default holds for the Iwasaki action only, and the field has another");
  }
  settings.csw = settings.quark_action().csw;
  if (field.beta) settings.beta = field.beta;
  return settings;
}

Measurement describe_field(const fs::path& name, const GaugeFile& file) {
  Measurement field;
  field.extents = file.field.extents;
  field.beta = file.beta;
  field.c1 = file.c1;
  if (file.kappa) field.sea = QuarkAction{*file.kappa, file.csw.value_or(kUnstatedClover)};
  field.field_file = name;
  field.field_checksum = file.checksum;
  field.position = file.position;
  field.gauge = file.observables;
  return field;
}

bool is_remade(const Measurement& stored, const std::optional<ChainPosition>& position, double plaquette) {
  return position && position == stored.position && std::abs(plaquette - stored.gauge.plaquette) > 1e-12;
}

std::string result_name(const Measurement& field) {
  return fmt::format("{}.{:08x}{}", fs::path(field.field_file).filename().string(), field.noise_id >> 32,
                     kMeasurementSuffix);
}

std::uint64_t noise_id_at(const ChainPosition& position) {
  return stable_hash(fmt::format("{} {}", position.chain_id, position.trajectory));
}

FieldTask make_task(const Measurement& field, const Settings& settings, const fs::path& result_file,
                    const Measurement* stored) {
  const Settings complete = with_couplings_of(field, settings);
  FieldTask task{result_file, complete.trace_plan(field.extents), field, plan_correlators(complete.correlators)};
  Measurement& measurement = task.measurement;
  measurement.beta = complete.beta;
  const QuarkAction quark = measurement.quark = complete.quark_action();
  if (auto& sea = measurement.sea) {
    if (sea->csw == kUnstatedClover) sea->csw = quark.csw;
    if (sea->kappa == quark.kappa && std::abs(sea->csw - quark.csw) < 1e-12) sea.reset();
  }
  measurement.order = task.plan.order;
  measurement.tolerance = task.plan.solver.tolerance;
  measurement.seed = complete.seed;
  measurement.tiers = empty_tiers(task.plan);
  if (quark.kappa == 0 && (measurement.order > 0 || task.correlators.meson_sources > 0)) {
    throw InputError("traces and mesons need --kappa above 0: at K = 0 every D_n vanishes");
  }
  if (stored != nullptr) adopt_stored_result(task, *stored);
  return task;
}

std::vector<FieldTask> tasks_for_chain(const EnsembleDirectory& ensemble, int chain, const ChainState& state) {
  const Settings& settings = ensemble.settings;
  const auto reached = static_cast<int>(state.history.size()) - settings.thermalize;
  std::vector<FieldTask> tasks;
  for (int trajectory = settings.save_every; trajectory <= reached; trajectory += settings.save_every) {
    const ChainPosition position{state.id, trajectory};
    Measurement field;
    field.extents = *settings.lattice;
    field.c1 = rectangle_coefficient(settings.gauge_action);
    field.field_file = ensemble.field(chain, trajectory);
    field.position = position;
    field.noise_id = noise_id_at(position);
    const fs::path result = ensemble.measurements() / result_name(field);
    const std::optional<Measurement> stored =
        fs::exists(result) ? std::optional(read_measurement(result)) : std::nullopt;
    const bool is_replaced = stored && was_replaced(field.field_file, *stored);
    tasks.push_back(make_task(field, settings, result, stored && !is_replaced ? &*stored : nullptr));
    tasks.back().replaces_result = is_replaced;
  }
  return tasks;
}

}  // namespace fugacity
