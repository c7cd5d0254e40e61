// The options of the Wilson loops, their cost, and their measuring.
#include <fmt/format.h>

#include "cuda/api/memory_needs.hpp"
#include "host/campaign/field_workers.hpp"
#include "host/observables/potential/potential.hpp"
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
  const auto& options = settings.parts.get<LoopOptions>();
  require_setting(options.stout_steps >= 0 && options.stout_steps <= kMostStoutSteps, "stout-steps",
                  options.stout_steps, fmt::format("0 to {}", kMostStoutSteps));
  require_setting(options.stout_rho >= 0 && options.stout_rho <= 1, "stout-rho", options.stout_rho, "0 to 1");
  return options.is_wanted;
}

void PotentialObservable::question(const Settings& settings, std::vector<std::string>& doubts) const {
  const auto& options = settings.parts.get<LoopOptions>();
  if (options.is_wanted && options.stout_rho > kLargestSmoothingRho) {
    doubts.push_back(fmt::format("is {} {} meant? Steps above 1/6 make the links rougher", setting_name("stout-rho"),
                                 options.stout_rho));
  }
}

std::string PotentialObservable::describe(const FieldTask& task) const {
  return task.parts.get<LoopOptions>().is_wanted ? "Wilson loops" : "";
}

void PotentialObservable::reconcile(FieldTask& task, Measurement& stored, std::vector<std::string>& obstacles) const {
  const auto text = [](const StoutSmearing& smearing) { return fmt::format("{} x {}", smearing.steps, smearing.rho); };
  const auto& options = task.parts.get<LoopOptions>();
  const StoutSmearing before = stored.parts.get<LoopData>().smearing;
  if (options.is_wanted && is_in(stored) && before != options.smearing())
    obstacles.push_back(change_text("stout-steps x stout-rho", text(before), text(options.smearing())));
}

std::optional<Work> PotentialObservable::work_left(const FieldTask& task) const {
  const auto& options = task.parts.get<LoopOptions>();
  if (!options.is_wanted || is_in(task.measurement)) return std::nullopt;
  const Extents& extents = task.measurement.extents;
  const double loops = static_cast<double>(separations_on(extents).size()) * extents[kTime] / 2;
  static const double memory = memory_per_site([](Engine& engine) { engine.ask(WilsonLoopQuery{{0, 0}}); });
  return Work{.gauge_forces = options.stout_steps + loops / 2,
              .memory_per_site = memory + extents[kTime] * sizeof(double) / 2.0,
              .disk_bytes = 1000 + loops * sizeof(double)};
}

void PotentialObservable::measure(const FieldTask& task, FieldWorkers& workers, Measurement& measurement) const {
  const StoutSmearing smearing = task.parts.get<LoopOptions>().smearing();
  measurement.parts.get<LoopData>() = {smearing, workers.engine().ask(WilsonLoopQuery{smearing})};
}

}  // namespace fugacity
