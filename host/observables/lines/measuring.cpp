// The options of the Polyakov-line correlators, their cost, and their measuring.
#include <fmt/format.h>

#include "cuda/api/memory_needs.hpp"
#include "host/observables/lines/lines.hpp"
#include "host/observables/lines/local_lines.hpp"
#include "host/observables/work/field_workers.hpp"
#include "host/settings/declaration.hpp"

namespace fugacity {
namespace {

/// LocalLines::replicas once the task's traces are done. More replicas call for new local products, or the result would
/// differ from that of one run.
int replicas_with_densities(const FieldTask& task) {
  const Measurement& measurement = task.measurement;
  if (measurement.order < 2 || measurement.quark.imaginary_mu != 0 || largest_pair_window(measurement.extents) == 0)
    return 0;
  int replicas = 0;
  for (std::size_t i = 0; i < measurement.tiers.size(); ++i) {
    const Tier& tier = measurement.tiers[i];
    if (!(tier.replicas.empty() ? task.plan.keeps_densities : tier.keeps_densities)) return 0;
    replicas +=
        std::max(static_cast<int>(tier.replicas.size()), i < task.plan.tiers.size() ? task.plan.tiers[i].replicas : 0);
  }
  return replicas;
}

}  // namespace

void LineObservable::declare_settings(std::vector<Parameter>& table) const {
  using R = CorrelatorRequest;
  table.insert(
      table.end(),
      {declare("correlators", &R::lines, Scope::measure, kFree, "Measure Polyakov-line correlators in Coulomb gauge"),
       declare("gauge-tol", &R::gauge_tolerance, Scope::measure, kFree,
               "Squared divergence that every time slice must reach"),
       declare("max-sweeps", &R::max_sweeps, Scope::measure, kFree, "Sweeps after which gauge fixing fails")});
}

bool LineObservable::is_wanted(const Settings& settings) const {
  constexpr double kRounding = 1e-26;
  const CorrelatorRequest& request = settings.correlators;
  require_setting(request.gauge_tolerance >= kRounding && request.gauge_tolerance < 1, "gauge-tol",
                  request.gauge_tolerance, fmt::format("from {} to below 1", kRounding));
  require_setting(request.max_sweeps > 0, "max-sweeps", request.max_sweeps, "positive");
  return request.lines;
}

void LineObservable::question(const Settings& settings, Diagnostics& doubts) const {
  question_tolerance("gauge-tol", kGaugeFixingLimit.loosest, settings.correlators.gauge_tolerance,
                     "leaves the gauge unfixed, and so biases the colour channels", doubts);
}

void LineObservable::plan(const Settings& settings, FieldTask& task) const {
  if (is_wanted(settings))
    task.correlators.lines = {settings.correlators.gauge_tolerance, settings.correlators.max_sweeps};
}

std::string LineObservable::describe(const FieldTask& task) const {
  return task.correlators.lines ? "Polyakov-line correlators" : "";
}

std::optional<Work> LineObservable::work_left(const FieldTask& task) const {
  const std::optional<GaugeFixing>& wanted = task.correlators.lines;
  const std::optional<LineCorrelators>& stored = task.measurement.lines;
  if (!wanted) return std::nullopt;
  const int replicas = replicas_with_densities(task);
  if (stored && stored->divergence <= wanted->tolerance && replicas <= task.measurement.local_lines.replicas)
    return std::nullopt;
  static const double memory = memory_per_site([](Engine& engine) {
    const std::vector<double> zero(engine.extents().spatial_volume());
    engine.ask(LocalLineQuery{{}, {}, 1, {zero, zero, zero}});
  });
  // Most of the time goes into fixing the gauge.
  return Work{.gauge_forces = 50,
              .memory_per_site = memory,
              .disk_bytes = replicas > 0 ? 30000.0 : 24000.0,
              .needs_traces = replicas > 0};
}

void LineObservable::measure(const FieldTask& task, FieldWorkers& workers, Measurement& measurement) const {
  GaugeFixing fixing = task.correlators.lines.value_or(GaugeFixing{});
  // Lines that are measured again for new replicas keep their precision.
  if (measurement.lines) fixing.tolerance = std::min(fixing.tolerance, measurement.lines->gauge_tolerance);
  measure_lines(workers.engine(), fixing, measurement);
  measurement.local_lines.replicas = replicas_with_densities(task);
}

}  // namespace fugacity
