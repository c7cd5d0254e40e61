#include "host/campaign/field_task.hpp"

#include <fmt/ranges.h>

#include <cmath>
#include <utility>

#include "cuda/api/setting_names.hpp"
#include "host/io/hash.hpp"
#include "host/io/hdf5/measurement_file.hpp"
#include "host/model/gauge_actions.hpp"

namespace fugacity {
namespace {

namespace fs = std::filesystem;

constexpr double kUnstatedClover = -1;

bool describes_quarks(const Settings& settings) {
  return settings.csw || settings.csw_space || settings.csw_time || settings.quark_speed ||
         settings.quark_stout_steps || settings.kappa_strange;
}

/// Fills in the clover coefficients of the sea quarks, unless the valence quarks have another kind of action.
void take_clover_of(const QuarkAction& sea, Settings& settings) {
  const FurtherCouplings valence = settings.further_couplings();
  const bool has_same_links = valence.stout.steps == sea.stout.steps &&
                              same_coupling(valence.stout.rho, sea.stout.rho) &&
                              valence.stout.is_spatial == sea.stout.is_spatial;
  if (sea.kappa == 0 || sea.csw == kUnstatedClover || !has_same_links) return;
  if (!sea.anisotropy && !valence.anisotropy) settings.csw = sea.csw;
  if (!sea.anisotropy) return;
  settings.csw_space = settings.csw_space.value_or(sea.csw);
  settings.csw_time = settings.csw_time.value_or(sea.anisotropy->csw_time);
}

void adopt_stored_result(FieldTask& task, Measurement stored, const Settings& settings) {
  complete_gauge_action(stored, task.measurement, settings);
  // A quenched strange quark can be added to a measurement, and then stays in it.
  for (const auto& [from, to] :
       {std::pair{&stored.quark, &task.measurement.quark}, {&task.measurement.quark, &stored.quark}}) {
    if (!from->is_strange_quenched || to->kappa_strange > 0) continue;
    to->kappa_strange = from->kappa_strange;
    to->is_strange_quenched = true;
  }
  // Version 0.1 did not store the sea quarks.
  std::vector<std::string> obstacles = differences(
      stored.couplings(), task.measurement.couplings(),
      {Coupling::sea_kappa, Coupling::sea_csw, Coupling::sea_imaginary_mu, Coupling::sea_stout,
       Coupling::sea_anisotropy, Coupling::sea_quark_speed, Coupling::sea_csw_time, Coupling::renormalized_anisotropy});
  if (stored.seed != task.measurement.seed)
    obstacles.push_back(change_text("seed", std::to_string(stored.seed), std::to_string(task.measurement.seed)));
  for (const Observable* const observable : observables()) observable->reconcile(task, stored, obstacles);
  if (!obstacles.empty()) {
    throw InputError(fmt::format("{} was measured with other settings: {}. Use the old ones, or another directory",
                                 task.result_file.string(), fmt::join(obstacles, ", ")));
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

Settings with_further_couplings_of(const Measurement& field, Settings settings) {
  if (!settings.kappa && field.sea) settings.kappa = field.sea->kappa;
  if (!settings.kappa && settings.accepts_gluons_alone && !describes_quarks(settings)) {
    warn(remark_if(settings.traces.order != 0, Code::gluons_alone));
    settings.kappa = 0;
    settings.traces.order = 0;
  }
  const auto fill = [](auto& setting, const auto& value) {
    if (!setting) setting = value;
  };
  fill(settings.tadpole, field.tadpole);
  fill(settings.renormalized_anisotropy, field.renormalized_anisotropy);
  const QuarkAction sea = field.sea.value_or(QuarkAction{});
  if (sea.stout.steps > 0) {
    fill(settings.quark_stout_steps, sea.stout.steps);
    fill(settings.quark_stout_rho, sea.stout.rho);
    fill(settings.quark_stout_directions, directions_of(sea.stout));
  }
  if (sea.anisotropy) {
    fill(settings.anisotropy, sea.anisotropy->bare);
    fill(settings.quark_speed, sea.anisotropy->speed);
  }
  return settings;
}

Settings with_couplings_of(const Measurement& field, Settings settings) {
  settings = with_further_couplings_of(field, settings);
  settings.lattice = field.extents;
  if (!settings.beta) settings.beta = field.beta;
  const QuarkAction sea = field.sea.value_or(QuarkAction{});
  if (settings.imaginary_mu.empty() && settings.kappa > 0.0) settings.imaginary_mu = {sea.imaginary_mu};
  if (!settings.kappa_strange && settings.kappa > 0.0) settings.kappa_strange = sea.kappa_strange;
  if (field.sea && sea.kappa_strange == 0 && settings.kappa_strange > 0.0) settings.quenched_strange = true;
  if (!settings.csw && settings.beta == field.beta) take_clover_of(sea, settings);
  const bool is_plain = !settings.anisotropy && settings.further_couplings().stout.steps == 0;
  if (!settings.csw && is_plain && settings.kappa > 0.0 && field.c1.value_or(GaugeAction{}.c1) != GaugeAction{}.c1) {
    throw InputError(
        fmt::format("{} is required: its default holds for the Iwasaki action only, and the field has another",
                    setting_name("csw")));
  }
  settings = settings.with_explicit_action();
  if (field.beta) settings.beta = field.beta;
  return settings;
}

Measurement describe_field(const fs::path& name, const GaugeFile& file) {
  Measurement field;
  field.extents = file.field.extents;
  field.beta = file.beta;
  field.c1 = file.c1;
  if (file.kappa)
    field.sea = file.further.applied_to({.kappa = *file.kappa,
                                         .csw = file.csw.value_or(kUnstatedClover),
                                         .imaginary_mu = file.imaginary_mu,
                                         .kappa_strange = file.kappa_strange});
  field.tadpole = file.further.tadpole;
  field.renormalized_anisotropy = file.further.renormalized_anisotropy;
  field.field_file = name;
  field.field_checksum = file.checksum;
  field.position = file.position;
  field.gauge = file.observables;
  return field;
}

void complete_gauge_action(Measurement& stored, const Measurement& field, const Settings& settings) {
  if (!stored.c1 && stored.tadpole == 1) stored.tadpole = field.tadpole;
  if (!stored.c1) stored.c1 = field.c1;
  stored.renormalized_anisotropy = revised_anisotropy(stored.renormalized_anisotropy, settings);
  if (!stored.renormalized_anisotropy) stored.renormalized_anisotropy = field.renormalized_anisotropy;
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
  FieldTask task{result_file, complete.trace_plan(field.extents), field};

  Measurement& measurement = task.measurement;
  measurement.beta = complete.beta;
  if (!measurement.c1) measurement.c1 = settings.stated_c1();
  measurement.tadpole = complete.tadpole.value_or(1);
  measurement.renormalized_anisotropy = complete.renormalized_anisotropy;
  const QuarkAction quark = measurement.quark = complete.quark_action();
  if (auto& sea = measurement.sea) {
    if (sea->csw == kUnstatedClover) sea->csw = quark.csw;
    Couplings unitary = measurement.couplings();
    unitary.sea.reset();
    if (same_ensemble(measurement.couplings(), unitary)) sea.reset();
  }
  measurement.seed = complete.seed;
  for (const Observable* const observable : observables()) observable->plan(complete, task);
  if (quark.kappa == 0 && task.solves_left() > 0) {
    throw InputError(fmt::format("all that is measured with quarks needs {} above 0: at K = 0 every D_n vanishes",
                                 setting_name("kappa")));
  }
  if (stored != nullptr) adopt_stored_result(task, *stored, settings);
  return task;
}

FieldTask planned_task(const Settings& settings) {
  Measurement field;
  field.extents = settings.couplings().extents;
  return make_task(field, settings, {}, nullptr);
}

std::vector<FieldTask> tasks_for_chain(const EnsembleDirectory& ensemble, int chain, const ChainState& state) {
  return tasks_after(0, ensemble, chain, state);
}

std::vector<FieldTask> tasks_after(int trajectory, const EnsembleDirectory& ensemble, int chain,
                                   const ChainState& state) {
  const Settings& settings = ensemble.settings;
  const auto reached = static_cast<int>(state.history.size()) - settings.thermalize;
  std::vector<FieldTask> tasks;
  for (trajectory += settings.save_every; trajectory <= reached; trajectory += settings.save_every) {
    const ChainPosition position{state.id, trajectory};
    Measurement field;
    field.extents = *settings.lattice;
    field.c1 = settings.couplings().c1;
    field.field_file = ensemble.field(chain, trajectory);
    field.position = position;
    field.noise_id = noise_id_at(position);
    const fs::path result = ensemble.measurements() / result_name(field);
    field.field_file = ensemble.stored_field(chain, trajectory);
    const std::optional<Measurement> stored =
        fs::exists(result) ? std::optional(read_without_densities(result)) : std::nullopt;
    const bool is_replaced = stored && was_replaced(field.field_file, *stored);
    tasks.push_back(make_task(field, settings, result, stored && !is_replaced ? &*stored : nullptr));
    tasks.back().replaces_result = is_replaced;
  }
  return tasks;
}

}  // namespace fugacity
