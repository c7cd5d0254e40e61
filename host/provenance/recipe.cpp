#include "host/provenance/recipe.hpp"

#include <fmt/format.h>

#include "host/hmc/step_tuning.hpp"
#include "host/io/hash.hpp"
#include "host/settings/settings.hpp"

namespace fugacity {
namespace {

std::uint64_t history_checksum(const ChainState& chain) {
  std::vector<double> numbers;
  for (const TrajectoryRecord& record : chain.history) {
    const GaugeObservables& gauge = record.gauge;
    numbers.insert(numbers.end(),
                   {record.delta_h, gauge.plaquette, gauge.rectangle, gauge.polyakov.real(), gauge.polyakov.imag()});
  }
  return stable_hash(fmt::format("{:x} {:x}", chain.id, stable_hash(std::as_bytes(std::span(numbers)))));
}

/// Adds the integration of these trajectories, with what the tuning had chosen for them.
void add_integration(ChainRecipe& recipe, const HmcSettings& settings, const Extents& extents,
                     std::span<const TrajectoryRecord> records) {
  ChainAlgorithm& algorithm = recipe.algorithm;
  algorithm.length = settings.length;
  algorithm.line_speed = settings.line_speed;
  for (const TrajectoryRecord& record : records) {
    const HmcSettings used = recorded_settings(settings, extents, record);
    algorithm.integrator = used.integrator.outer.name;
    recipe.steps.add(record.steps);
    if (used.quark.kappa == 0) continue;
    algorithm.gauge_integrator = used.integrator.gauge.name;
    algorithm.hasenbusch_shifts = used.hasenbusch_shifts;
    recipe.gauge_steps.add(used.integrator.gauge_steps);
    recipe.force_tolerance.add(used.integrator.force_solver.tolerance);
    recipe.action_tolerance.add(used.action_solver.tolerance);
  }
}

void add_noise(EnsembleRecipe& recipe, const Measurement& measurement, Flavour flavour) {
  const auto add = [&](const NoiseScheme& scheme, std::size_t vectors) {
    if (vectors == 0) return;
    recipe.methods.insert(scheme.observable);
    recipe.noise[scheme].add(static_cast<double>(vectors));
    if (scheme.dilution != "exact") recipe.noise_seeds.insert(measurement.seed);
  };
  for (const Tier& tier : measurement.tiers_of(flavour)) {
    add({Method::traces, flavour, tier.dilution, tier.terms.value(), measurement.tolerance, tier.loose_tolerance},
        tier.replicas.size());
  }
  const auto add_scalar = [&](Method observable, const auto& data) {
    add({observable, flavour, data.scheme.name(), Terms::all, data.scheme.tolerance}, data.replicas.size());
  };
  add_scalar(Method::condensate, measurement.condensate[flavour]);
  add_scalar(Method::determinant_slopes, measurement.pressure[flavour]);
}

}  // namespace

std::optional<ChainRecipe> chain_recipe(const Settings& settings, const ChainState& chain) {
  if (std::ssize(chain.history) <= settings.thermalize) return std::nullopt;
  const std::span records = std::span(chain.history).subspan(settings.thermalize);
  ChainRecipe recipe{{settings.seed, settings.starts_from_file() ? "file" : settings.start, chain.origin.checksum,
                      settings.thermalize},
                     {history_checksum(chain)},
                     std::ssize(records),
                     std::ranges::count(records, true, &TrajectoryRecord::accepted)};
  const HmcSettings hmc = settings.hmc();
  if (hmc.heat_bath) {
    recipe.algorithm.heat_bath_sweeps = hmc.heat_bath->sweeps;
    recipe.algorithm.overrelaxations = hmc.heat_bath->overrelaxations;
    return recipe;
  }
  // After thermalisation the choices of the tuning only repeat.
  add_integration(recipe, hmc, settings.couplings().extents,
                  records.last(std::min<std::size_t>(records.size(), kStepPeriod)));
  return recipe;
}

void EnsembleRecipe::add(const Measurement& measurement, bool has_history) {
  ++configurations;
  without_history += has_history ? 0 : 1;
  outside_fields += measurement.position ? 0 : 1;
  is_gauge_action_recorded = is_gauge_action_recorded && measurement.c1.has_value();
  if (!measurement.program_version.empty()) versions.insert(measurement.program_version);
  if (!measurement.device.empty()) devices.insert(measurement.device);
  order = std::max(order, measurement.order);
  if (measurement.quark.kappa > 0) {
    for (const Flavour flavour : measurement.quark.measured_flavours()) add_noise(*this, measurement, flavour);
  }
  if (measurement.lines) methods.insert(Method::line_correlators);
  if (measurement.mesons) {
    methods.insert(Method::mesons);
    meson_sources.add(measurement.mesons->sources);
    noise_seeds.insert(measurement.seed);
  }
  if (!measurement.wilson_loops.loops.empty()) {
    methods.insert(Method::wilson_loops);
    loop_smearings.insert(measurement.wilson_loops.smearing);
  }
  if (!measurement.flow.points.empty()) {
    methods.insert(Method::flow);
    flow_step.add(measurement.flow.step);
  }
}

void EnsembleRecipe::add(const ChainRecipe& chain) {
  const auto same = std::ranges::find(chains, chain.algorithm, &ChainRecipe::algorithm);
  if (same == chains.end()) return chains.push_back(chain);
  if (std::ranges::includes(same->checksums, chain.checksums)) return;
  same->checksums.insert(chain.checksums.begin(), chain.checksums.end());
  same->trajectories += chain.trajectories;
  same->accepted += chain.accepted;
  for (const auto range :
       {&ChainRecipe::steps, &ChainRecipe::gauge_steps, &ChainRecipe::force_tolerance, &ChainRecipe::action_tolerance})
    ((*same).*range).add(chain.*range);
}

}  // namespace fugacity
