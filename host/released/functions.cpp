// Functions of versions 0.1 and 0.2 that fugacity itself no longer calls, in terms of those that it does.
#include <algorithm>

#include "host/campaign/measuring.hpp"
#include "host/noise/replicas.hpp"
#include "host/observables/lines/lines.hpp"
#include "host/observables/mesons/mesons.hpp"
#include "host/output/presenters.hpp"
#include "host/output/report/health_figures.hpp"
#include "host/output/report/report.hpp"
#include "host/released/gauge_actions.hpp"
#include "host/released/histories.hpp"
#include "host/released/parts.hpp"
#include "host/released/report_parts.hpp"
#include "host/released/scale_output.hpp"
#include "host/support/terminal.hpp"

namespace fugacity {

namespace {

FieldTask task_of(const CorrelatorPlan& plan, const Measurement& measurement = {}) {
  return {{}, {}, measurement, plan};
}

FieldTask task_of(const TracePlan& plan) {
  FieldTask task{{}, plan, {}};
  task.measurement.extents = plan.extents;
  task.measurement.tiers = empty_tiers(plan);
  return task;
}

}  // namespace

CorrelatorPlan plan_correlators(const CorrelatorRequest& request) {
  Settings settings;
  settings.correlators = request;
  FieldTask task;
  LineObservable{}.plan(settings, task);
  MesonObservable{}.plan(settings, task);
  return task.correlators;
}

CorrelatorPlan CorrelatorPlan::missing_from(const Measurement& measurement) const {
  const FieldTask task = task_of(*this, measurement);
  return {LineObservable{}.work_left(task) ? lines : std::nullopt, meson_axis,
          MesonObservable{}.work_left(task) ? meson_sources : 0};
}

std::string CorrelatorPlan::describe() const {
  std::string text;
  for (const std::string& words :
       {LineObservable{}.describe(task_of(*this)), MesonObservable{}.describe(task_of(*this))}) {
    if (!words.empty()) text += ", " + words;
  }
  return text;
}

std::vector<int> CorrelatorPlan::source_sites(const Measurement& measurement) const {
  return point_sources(measurement, meson_axis, meson_sources);
}

double measuring_memory(const TracePlan& plan) { return measuring_memory(task_of(plan)); }

void check_measuring(const TracePlan& plan, const Team& team) { check_measuring(task_of(plan), team); }

std::vector<History> ensemble_histories(const Ensemble& ensemble, std::span<const Series> weights,
                                        std::span<const Coefficient> coefficients) {
  std::vector<History> histories = gauge_histories(ensemble);
  std::ranges::move(coefficient_histories(ensemble, weights, coefficients), std::back_inserter(histories));
  return histories;
}

std::vector<Figure> measurement_health_figures(const EnsembleResult& ensemble) {
  return health_figures(ensemble, present(ensemble));
}

std::string briefly(const std::string& reason) {
  return reason.starts_with("there is no GPU") ? "no GPU is usable" : reason;
}

void warn_once(const std::string& text) { warn(Remark(text)); }

Records critical_hopping_rows(const Spectrum& spectrum, int degree) {
  return records_of(critical_line(spectrum, degree), spectrum);
}

Records constant_physics_rows(const Spectrum& spectrum, double ratio, int time_extent) {
  return records_of(constant_physics_line(spectrum, ratio, time_extent));
}

Records temperature_rows(const Spectrum& spectrum, int time_extent) {
  return records_of(spectrum_temperatures(spectrum, time_extent));
}

WrittenReport write_report(const std::filesystem::path& output, const std::string& title,
                           std::span<const EnsembleResult> results, std::span<const EnsembleDirectory> directories,
                           const ScaleTables& tables, std::span<const StoredChains> packed) {
  return write_report(output, title, Analysis({results.begin(), results.end()}, tables), directories, packed);
}

void write_scale_section(Page& page, std::span<const EnsembleResult> results, const ScaleTables& tables) {
  write_scale_section(page, Analysis({results.begin(), results.end()}, tables));
}

}  // namespace fugacity
