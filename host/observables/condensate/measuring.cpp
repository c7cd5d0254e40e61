// The options of the condensate, its cost, and its measuring.
#include <fmt/format.h>

#include "cuda/api/memory_needs.hpp"
#include "host/observables/condensate/condensate.hpp"
#include "host/observables/condensate/scalar_moments.hpp"
#include "host/observables/work/field_workers.hpp"
#include "host/settings/declaration.hpp"

namespace fugacity {

namespace {

/// This bounds the memory for the densities, whatever the number of replicas.
constexpr std::int64_t kScalarSitesPerCall = 1 << 23;

ProbingPlan condensate_plan(const Settings& settings) {
  return probing_plan("condensate", settings.condensate.dilution, settings.condensate.replicas, settings.traces);
}

/// How many stored replicas the plan can keep. Those without the derivatives cannot be completed, and are measured
/// again.
int usable_replicas(const ProbingPlan& plan, const CondensateData& data) {
  return plan.scheme.has_derivatives && !data.scheme.has_derivatives ? 0 : static_cast<int>(data.replicas.size());
}

void measure_flavour(const FieldTask& task, FieldWorkers& workers, Measurement& measurement, Flavour flavour) {
  workers.use(flavour);
  const auto& plan = task.condensate;
  auto& data = measurement.condensate[flavour];
  data.replicas.resize(usable_replicas(plan, data));
  data.densities.resize(std::min(data.densities.size(), data.replicas.size()));
  data.boxes.clear();
  data.scheme = plan.scheme;
  // Later replicas keep densities if the first ones did.
  if (data.replicas.empty()) data.keeps_densities = task.plan.keeps_densities;
  SolverSettings solver = task.plan.solver;
  solver.tolerance = plan.scheme.tolerance;
  const std::int64_t each = sources_per_replica(plan.scheme, measurement.extents);
  const int sites = measurement.extents.spatial_volume();
  const std::int64_t per_call =
      std::max<std::int64_t>(1, std::min(kScalarSourcesPerCall / each, kScalarSitesPerCall / sites));
  while (std::ssize(data.replicas) < plan.replicas) {
    const auto first = static_cast<int>(data.replicas.size());
    const auto count = static_cast<int>(std::min<std::int64_t>(per_call, plan.replicas - first));
    std::vector<Source> sources;
    for (int n = first; n < first + count; ++n) {
      const RandomStream noise{measurement.seed, measurement.noise_id_of(flavour), Purpose::condensate_noise, n};
      std::ranges::copy(condensate_sources(plan.scheme, measurement.extents, noise), std::back_inserter(sources));
    }
    DensitySums sums({}, plan.scheme.density_orders(), sites, first, data.keeps_densities ? count : 0);
    std::vector<ScalarTraces> parts;
    workers.add_over_ranks(sums.values(), [&] {
      parts = workers.solve_together<ScalarTraces>(
          sources, plan.scheme.has_derivatives ? 2 : 1, [&](Quarks& quarks, std::span<const Source> batch) {
            return quarks.ask(
                ScalarQuery{batch, plan.scheme.has_derivatives, solver, data.keeps_densities ? &sums : nullptr});
          });
    });
    for (int n = 0; n < count; ++n) {
      if (data.keeps_densities && data.densities.size() == data.replicas.size())
        data.densities.emplace_back(sums.of(first + n).begin(), sums.of(first + n).end());
      data.replicas.push_back(sum_of(std::span(parts).subspan(n * each, each)));
    }
  }
}

}  // namespace

void CondensateObservable::declare_settings(std::vector<Parameter>& table) const {
  using O = CondensateOptions;
  table.insert(
      table.end(),
      {declare("condensate", &O::is_wanted, Scope::measure, kFree,
               "Measure the chiral condensate and its susceptibility; from order 2 also its derivative in mu"),
       declare("condensate-dilution", &O::dilution, Scope::measure, kFree, "auto, probeN (N a power of two) or exact"),
       declare("condensate-noise", &O::replicas, Scope::measure, kFree,
               "Its noise replicas; raise it later to add more")});
}

bool CondensateObservable::is_wanted(const Settings& settings) const {
  condensate_plan(settings);
  return settings.condensate.is_wanted;
}

void CondensateObservable::plan(const Settings& settings, FieldTask& task) const {
  if (!is_wanted(settings)) return;
  task.condensate = condensate_plan(settings);
  task.condensate.scheme.has_derivatives = settings.traces.order >= 2;
}

std::string CondensateObservable::describe(const FieldTask& task) const {
  const auto& [scheme, replicas] = task.condensate;
  return replicas == 0 ? "" : fmt::format("the condensate from {} x {}", replicas, scheme.name());
}

void CondensateObservable::reconcile(FieldTask& task, Measurement& stored, std::vector<std::string>& obstacles) const {
  const CondensateData& data = stored.condensate.light;
  continue_probing("condensate", data.scheme, data.replicas.size(), task.condensate, obstacles);
}

std::optional<Work> CondensateObservable::work_left(const FieldTask& task) const {
  const auto& plan = task.condensate;
  int missing = 0;
  for (const Flavour flavour : task.measurement.quark.measured_flavours())
    missing += std::max(0, plan.replicas - usable_replicas(plan, task.measurement.condensate[flavour]));
  if (missing <= 0) return std::nullopt;
  static const double memory = memory_per_site([](Quarks& quarks) {
    quarks.ask(ScalarQuery{std::array<Source, 1>{}, true, {.tolerance = 0.1}});
  });
  const std::int64_t sources = missing * sources_per_replica(plan.scheme, task.measurement.extents);
  const double density_values =
      task.plan.keeps_densities ? plan.scheme.density_orders() * task.measurement.extents.spatial_volume() : 0;
  return Work{.solves = sources * (plan.scheme.has_derivatives ? 2 : 1),
              .batch = static_cast<int>(std::min(sources, kScalarSourcesPerCall)),
              .is_shared = true,
              .memory_per_site = memory,
              .disk_bytes = 1000 + missing * (1.0 * sizeof(ScalarTraces) + density_values * sizeof(float))};
}

void CondensateObservable::restore_densities(Measurement& stored, Measurement& measurement) const {
  for (const Flavour flavour : stored.quark.measured_flavours()) {
    auto& data = measurement.condensate[flavour];
    data.densities = std::move(stored.condensate[flavour].densities);
    data.densities.resize(std::min(data.densities.size(), data.replicas.size()));
  }
}

void CondensateObservable::derive(Measurement& measurement) const {
  for (const Flavour flavour : measurement.quark.measured_flavours()) {
    if (std::vector<std::vector<double>> boxes = scalar_box_moments(measurement, flavour); !boxes.empty())
      measurement.condensate[flavour].boxes = std::move(boxes);
  }
}

void CondensateObservable::measure(const FieldTask& task, FieldWorkers& workers, Measurement& measurement) const {
  for (const Flavour flavour : measurement.quark.measured_flavours())
    measure_flavour(task, workers, measurement, flavour);
}

}  // namespace fugacity
