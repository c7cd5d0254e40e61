// The options of the derivatives of ln det M, their cost, and their measuring.
#include <fmt/format.h>

#include "cuda/api/memory_needs.hpp"
#include "host/observables/pressure/pressure.hpp"
#include "host/observables/work/field_workers.hpp"
#include "host/observables/work/probing_plan.hpp"
#include "host/settings/declaration.hpp"

namespace fugacity {

namespace {

ProbingPlan pressure_plan(const Settings& settings) {
  return probing_plan("pressure", settings.pressure.dilution, settings.pressure.replicas, settings.traces);
}

}  // namespace

void PressureObservable::declare_settings(std::vector<Parameter>& table) const {
  using O = PressureOptions;
  for (const Parameter& parameter :
       {declare("pressure", &O::is_wanted, Scope::measure, kFree,
                "Measure the derivatives of ln det M by K and c_SW, which `eos` needs"),
        declare("pressure-dilution", &O::dilution, Scope::measure, kFree, "auto, probeN (N a power of two) or exact"),
        declare("pressure-noise", &O::replicas, Scope::measure, kFree,
                "Their noise replicas; raise it later to add more")})
    table.push_back(stored_only_if_used(parameter));
}

bool PressureObservable::is_wanted(const Settings& settings) const {
  pressure_plan(settings);
  return settings.pressure.is_wanted;
}

void PressureObservable::plan(const Settings& settings, FieldTask& task) const {
  if (!is_wanted(settings)) return;
  if (task.measurement.quark.anisotropy) {
    throw InputError(
        fmt::format("{} holds only for isotropic lattices: an anisotropic action has further couplings that change "
                    "along a line of constant physics",
                    setting_name("pressure")));
  }
  task.pressure = pressure_plan(settings);
}

std::string PressureObservable::describe(const FieldTask& task) const {
  const auto& [scheme, replicas] = task.pressure;
  if (replicas > 0 && task.measurement.quark.kappa == 0) return "the loops for the pressure";
  return replicas == 0 ? "" : fmt::format("the derivatives for the pressure from {} x {}", replicas, scheme.name());
}

void PressureObservable::reconcile(FieldTask& task, Measurement& stored, std::vector<std::string>& obstacles) const {
  const auto& [scheme, replicas] = stored.pressure.light;
  continue_probing("pressure", scheme, replicas.size(), task.pressure, obstacles);
}

std::optional<Work> PressureObservable::work_left(const FieldTask& task) const {
  const auto& [scheme, replicas] = task.pressure;
  std::int64_t missing = 0;
  for (const Flavour flavour : task.measurement.quark.measured_flavours())
    missing += std::max<std::int64_t>(0, replicas - std::ssize(task.measurement.pressure[flavour].replicas));
  if (missing == 0) return std::nullopt;
  if (task.measurement.quark.kappa == 0) return Work{};
  static const double memory = memory_per_site([](Quarks& quarks) {
    quarks.ask(SlopeQuery{std::array<Source, 1>{}, {.tolerance = 0.1}});
  });
  const std::int64_t each = sources_per_replica(scheme, task.measurement.extents);
  return Work{.solves = missing * each,
              .batch = static_cast<int>(std::min(each, kScalarSourcesPerCall)),
              .is_shared = true,
              .memory_per_site = memory,
              .disk_bytes = 1000 + 1.0 * missing * sizeof(DeterminantSlopes)};
}

void PressureObservable::measure(const FieldTask& task, FieldWorkers& workers, Measurement& measurement) const {
  // Both derivatives vanish at K = 0, so the loops are all that a quenched field has to give.
  if (measurement.quark.kappa == 0) {
    measurement.pressure.light = {task.pressure.scheme, std::vector<DeterminantSlopes>(task.pressure.replicas)};
    return;
  }
  SolverSettings solver = task.plan.solver;
  solver.tolerance = task.pressure.scheme.tolerance;
  for (const Flavour flavour : measurement.quark.measured_flavours()) {
    workers.use(flavour);
    auto& [scheme, replicas] = measurement.pressure[flavour];
    scheme = task.pressure.scheme;
    for (auto n = static_cast<int>(replicas.size()); n < task.pressure.replicas; ++n) {
      const RandomStream noise{measurement.seed, measurement.noise_id_of(flavour), Purpose::pressure_noise, n};
      const auto parts =
          workers.solve_together<DeterminantSlopes>(condensate_sources(scheme, measurement.extents, noise), 1,
                                                    [&](Quarks& quarks, std::span<const Source> batch) {
                                                      return quarks.ask(SlopeQuery{batch, solver});
                                                    });
      replicas.push_back(PressureData::sum_of_slopes(parts));
    }
  }
}

}  // namespace fugacity
