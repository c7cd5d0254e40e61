// The options of the Wilson loops, their cost, and their measuring.
#include <fmt/format.h>

#include "cuda/api/memory_needs.hpp"
#include "host/observables/potential/potential.hpp"
#include "host/observables/work/field_workers.hpp"
#include "host/settings/declaration.hpp"

namespace fugacity {

void PotentialObservable::declare_settings(std::vector<Parameter>& table) const {
  using O = LoopOptions;
  table.insert(table.end(),
               {declare("wilson-loops", &O::is_wanted, Scope::measure, kFree,
                        "Measure Wilson loops, for the static potential, r_0 and sigma"),
                declare("stout-steps", &O::stout_steps, Scope::measure, kFree, "Smearing steps of their spatial links"),
                declare("stout-rho", &O::stout_rho, Scope::measure, kFree, "The size of each smearing step")});
}

bool PotentialObservable::is_wanted(const Settings& settings) const {
  constexpr int kMostStoutSteps = 10000;
  const auto& options = settings.wilson_loops;
  require_setting(options.stout_steps >= 0 && options.stout_steps <= kMostStoutSteps, "stout-steps",
                  options.stout_steps, fmt::format("0 to {}", kMostStoutSteps));
  require_setting(options.stout_rho >= 0 && options.stout_rho <= 1, "stout-rho", options.stout_rho, "0 to 1");
  return options.is_wanted;
}

void PotentialObservable::question(const Settings& settings, Diagnostics& doubts) const {
  const auto& options = settings.wilson_loops;
  if (options.is_wanted && options.stout_rho > kLargestSmoothingRho) {
    doubts.add({Code::questionable_setting, setting_name("stout-rho"), options.stout_rho,
                "Steps above 1/6 make the links rougher"});
  }
}

void PotentialObservable::plan(const Settings& settings, FieldTask& task) const {
  task.wilson_loops = settings.wilson_loops;
}

std::string PotentialObservable::describe(const FieldTask& task) const {
  return task.wilson_loops.is_wanted ? "Wilson loops" : "";
}

void PotentialObservable::reconcile(FieldTask& task, Measurement& stored, std::vector<std::string>& obstacles) const {
  const auto text = [](const StoutSmearing& smearing) { return fmt::format("{} x {}", smearing.steps, smearing.rho); };
  const auto& options = task.wilson_loops;
  const StoutSmearing before = stored.wilson_loops.smearing;
  if (options.is_wanted && is_in(stored) && before != options.smearing())
    obstacles.push_back(change_text("stout-steps x stout-rho", text(before), text(options.smearing())));
}

std::optional<Work> PotentialObservable::work_left(const FieldTask& task) const {
  if (!task.wilson_loops.is_wanted || is_in(task.measurement)) return std::nullopt;
  const Extents& extents = task.measurement.extents;
  const double loops = static_cast<double>(separations_on(extents).size()) * extents[kTime] / 2;
  static const double memory = memory_per_site([](Engine& engine) { engine.ask(WilsonLoopQuery{{0, 0}}); });
  return Work{.gauge_forces = task.wilson_loops.stout_steps + loops / 2,
              .memory_per_site = memory + extents[kTime] * sizeof(double) / 2.0,
              .disk_bytes = 1000 + loops * sizeof(double)};
}

void PotentialObservable::measure(const FieldTask& task, FieldWorkers& workers, Measurement& measurement) const {
  const StoutSmearing smearing = task.wilson_loops.smearing();
  measurement.wilson_loops = {smearing, workers.engine().ask(WilsonLoopQuery{smearing})};
}

}  // namespace fugacity
