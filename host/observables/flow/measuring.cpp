// The options of the flow, its cost, and its measuring.
#include <fmt/format.h>
#include <cmath>

#include "cuda/api/memory_needs.hpp"
#include "host/observables/flow/flow.hpp"
#include "host/observables/work/field_workers.hpp"
#include "host/settings/declaration.hpp"

namespace fugacity {

namespace {

/// The number of steps that reaches the flow time.
double flow_steps(const FlowOptions& options) { return std::ceil(options.time / options.step * (1 - 1e-9)); }

}  // namespace

double longest_fitting_flow(const Extents& extents) {
  return std::pow(std::min(extents.smallest_spatial(), extents[kTime]) / 2.0, 2) / 8 * (1 + 1e-9);
}

Remark doubt_about_flow_time(double time, const Extents& extents) {
  return remark_if(time > longest_fitting_flow(extents), Code::flow_exceeds_box, time, std::sqrt(8 * time),
                   std::min(extents.smallest_spatial(), extents[kTime]));
}

void FlowObservable::declare_settings(std::vector<Parameter>& table) const {
  table.insert(table.end(), {declare("flow", &FlowOptions::time, Scope::measure, kFree,
                                     "Measure the Wilson flow up to this time, in lattice units; 0 for none"),
                             declare("flow-step", &FlowOptions::step, Scope::measure, kFree, "The step of the flow")});
}

bool FlowObservable::is_wanted(const Settings& settings) const {
  constexpr int kMostFlowSteps = 100000;
  const auto& options = settings.flow;
  require_setting(options.time >= 0, "flow", options.time, "0 or more");
  require_setting(options.step > 0, "flow-step", options.step, "positive");
  require_setting(flow_steps(options) <= kMostFlowSteps, "flow", options.time,
                  fmt::format("within the limit of {} steps", kMostFlowSteps));
  return options.time > 0;
}

void FlowObservable::question(const Settings& settings, Diagnostics& doubts) const {
  const auto& options = settings.flow;
  if (options.time > 0 && options.step > kLongestStableFlowStep) {
    doubts.add({Code::questionable_setting, setting_name("flow-step"), options.step,
                fmt::format("The flow is unstable with steps above {}", kLongestStableFlowStep)});
  }
  if (const Remark doubt = settings.lattice ? doubt_about_flow_time(options.time, *settings.lattice) : Remark();
      !doubt.empty())
    doubts.add({Code::questionable_setting, setting_name("flow"), options.time, "It is " + doubt});
}

void FlowObservable::plan(const Settings& settings, FieldTask& task) const {
  if (settings.flow.time > 0 && task.measurement.couplings().gauge_action().anisotropy) {
    throw InputError(
        fmt::format("{} holds only for isotropic lattices: its flow and its energy density treat time like "
                    "space",
                    setting_name("flow")));
  }
  task.flow = settings.flow;
}

std::string FlowObservable::describe(const FieldTask& task) const {
  return task.flow.time > 0 ? fmt::format("flow to {} in {} steps", task.flow.time, flow_steps(task.flow)) : "";
}

void FlowObservable::reconcile(FieldTask& task, Measurement& stored, std::vector<std::string>& obstacles) const {
  const double before = stored.flow.step;
  if (task.flow.time > 0 && is_in(stored) && before != task.flow.step)
    obstacles.push_back(change_text("flow-step", fmt::format("{}", before), fmt::format("{}", task.flow.step)));
}

std::optional<Work> FlowObservable::work_left(const FieldTask& task) const {
  const double steps = flow_steps(task.flow);
  if (steps == 0 || steps < static_cast<double>(task.measurement.flow.points.size())) return std::nullopt;
  static const double memory = memory_per_site([](Engine& engine) { engine.ask(FlowQuery{}); });
  return Work{.gauge_forces = 6 * steps, .memory_per_site = memory, .disk_bytes = 1000 + steps * sizeof(FlowPoint)};
}

void FlowObservable::measure(const FieldTask& task, FieldWorkers& workers, Measurement& measurement) const {
  const FlowQuery query{task.flow.step, static_cast<int>(flow_steps(task.flow))};
  measurement.flow = {task.flow.step, workers.engine().ask(query)};
}

}  // namespace fugacity
