// The options of the traces, their cost, and their measuring.
#include <fmt/ranges.h>

#include "host/noise/replicas.hpp"
#include "host/observables/traces/traces.hpp"
#include "host/observables/work/field_workers.hpp"
#include "host/products/box_moments.hpp"
#include "host/products/box_ratios.hpp"
#include "host/products/reachable_order.hpp"
#include "host/settings/declaration.hpp"

namespace fugacity {

namespace {

std::string schemes_of(const Measurement& measurement) {
  std::vector<std::string> schemes;
  for (const Tier& tier : measurement.tiers)
    schemes.push_back(
        fmt::format("{} ({}{})", tier.dilution, tier.terms, tier.loose_tolerance > 0 ? ", loose solves" : ""));
  return fmt::format("{}", fmt::join(schemes, " + "));
}

/// The plan for one flavour. A strange quark that is added later catches up with the replicas of the light ones, and
/// has densities if they do.
TracePlan plan_of(const FieldTask& task, Flavour flavour) {
  TracePlan plan = task.plan.for_flavour(task.measurement.quark, flavour);
  const std::vector<Tier>& light = task.measurement.tiers;
  for (std::size_t i = 0; i < std::min(plan.tiers.size(), light.size()); ++i)
    plan.tiers[i].replicas = std::max(plan.tiers[i].replicas, static_cast<int>(light[i].replicas.size()));
  if (!light.empty() && !light.front().replicas.empty()) plan.keeps_densities = light.front().keeps_densities;
  return plan;
}

void copy_traces(const Measurement& from, Measurement& to) {
  to.order = from.order;
  to.tolerance = from.tolerance;
  to.tiers = from.tiers;
  to.strange_tiers = from.strange_tiers;
}

/// Marks a setting as idle unless some observable with quarks is measured, since all of them may read it.
Parameter for_solves(Parameter parameter) {
  parameter.why_idle = [](const Settings& settings) {
    const auto solves = [&](const Observable* each) { return each->needs_quarks() && each->is_wanted(settings); };
    return std::string(std::ranges::any_of(observables(), solves) ? "" : "nothing is measured with quarks");
  };
  return parameter;
}

Parameter for_noise(Parameter parameter) {
  parameter.why_idle = [](const Settings& settings) {
    const TraceRequest& traces = settings.traces;
    const bool is_idle = traces.order == 0 || (traces.dilution == "exact" && traces.noise != 1);
    return std::string(is_idle ? "no noisy traces are measured" : "");
  };
  return parameter;
}

}  // namespace

void TraceObservable::declare_settings(std::vector<Parameter>& table) const {
  using R = TraceRequest;
  table.insert(
      table.end(),
      {declare("order", &R::order, Scope::measure, kFixed,
               "Highest n of the traces D_n, 1 to 8; 0 for correlators alone"),
       for_solves(declare("dilution", &R::dilution, Scope::measure, kFixed,
                          "auto, paper, time, probeN (N a power of two) or exact")),
       declare("dilution-rest", &R::dilution_rest, Scope::measure, kFixed,
               "Scheme of the second tier, for terms with several solves"),
       for_noise(declare("noise", &R::noise, Scope::measure, kFree, "Noise replicas; raise it later to add more")),
       declare("noise-rest", &R::noise_rest, Scope::measure, kFree, "Replicas of the second tier"),
       for_solves(declare("tol", &R::tolerance, Scope::measure, kFixed,
                          "Residual of every solve for traces (default: 1e-6 after bias correction; exact: 1e-12)")),
       stored_only_if_used(for_solves(declare("no-densities", &R::no_densities, Scope::measure, kFree,
                                              "Keep only the sums D_n, so that no analysis can use windows"))),
       stored_only_if_used(declare("window", &WindowOptions::window, Scope::run, kFree,
                                   "Of the analysis: auto, off for the whole volume, or the side of one cube"))});
}

bool TraceObservable::is_wanted(const Settings& settings) const {
  const std::optional<int> side = settings.windows.fixed_side();
  if (side && settings.lattice) {
    const int largest = BoxShapes::largest_window_for(*settings.lattice);
    require_setting(*side <= largest, "window", *side, fmt::format("at most {} on this lattice", largest));
  }
  return settings.traces.order != 0;
}

void TraceObservable::question(const Settings& settings, Diagnostics& doubts) const {
  question_tolerance("tol", kSolverLimit.loosest, settings.traces.tolerance.value_or(0),
                     "biases the traces, and their errors do not show it", doubts);
}

void TraceObservable::plan(const Settings& settings, FieldTask& task) const {
  Measurement& measurement = task.measurement;
  task.plan = settings.trace_plan(measurement.extents).for_flavour(measurement.quark, Flavour::light);
  measurement.order = task.plan.order;
  measurement.tolerance = task.plan.solver.tolerance;
  for (const Flavour flavour : measurement.quark.measured_flavours())
    measurement.tiers_of(flavour) = empty_tiers(plan_of(task, flavour));
}

std::string TraceObservable::describe(const FieldTask& task) const {
  const bool has_strange = task.plan.order > 0 && task.measurement.quark.kappa_strange > 0;
  return task.plan.describe() + (has_strange ? ", and as many for the strange quark" : "");
}

void TraceObservable::reconcile(FieldTask& task, Measurement& stored, std::vector<std::string>& obstacles) const {
  Measurement& wanted = task.measurement;
  // Traces can be added to a file that has none, and other observables to one that has them.
  if (stored.order == 0) copy_traces(wanted, stored);
  if (wanted.order == 0) copy_traces(stored, wanted);
  if (stored.order > 0 && stored.quark.kappa_strange > 0 && stored.strange_tiers.empty()) {
    stored.strange_tiers = empty_tiers(plan_of(task, Flavour::strange));
    stored.boxes.reset();
    if (task.plan.order == 0) obstacles.emplace_back("it has traces, so a strange quark needs them too");
  }
  const auto compare = [&](std::string_view name, const auto& before, const auto& now) {
    if (before != now) obstacles.push_back(change_text(name, fmt::format("{}", before), fmt::format("{}", now)));
  };
  compare("dilution", schemes_of(stored), schemes_of(wanted));
  compare("order", stored.order, wanted.order);
  compare("tol", stored.tolerance, wanted.tolerance);
}

std::optional<Work> TraceObservable::work_left(const FieldTask& task) const {
  Work work{.order = task.plan.order, .is_shared = true};
  for (const Flavour flavour : task.measurement.quark.measured_flavours()) {
    const TracePlan missing = missing_replicas(plan_of(task, flavour), task.measurement.tiers_of(flavour));
    work.batch = std::max(work.batch, missing.widest_pass());
    for (const SolvePass& pass : missing.passes()) {
      work.solves += pass.solves();
      if (pass.solver.is_loose) work.loose_solves += pass.solves();
    }
    for (std::size_t i = 0; i < missing.tiers.size(); ++i) {
      const Tier& tier = task.measurement.tiers_of(flavour)[i];
      const bool has_densities = tier.replicas.empty() ? missing.keeps_densities : tier.keeps_densities;
      const double densities = has_densities ? tier.highest_order(missing.order) - tier.lowest_order + 1 : 0;
      work.disk_bytes += missing.tiers[i].replicas * (1.0 * missing.order * sizeof(double) +
                                                      densities * missing.extents.spatial_volume() * sizeof(float));
    }
  }
  return work.solves > 0 ? std::optional(work) : std::nullopt;
}

void TraceObservable::restore_densities(Measurement& stored, Measurement& measurement) const {
  for (const Flavour flavour : stored.quark.measured_flavours()) {
    std::vector<Tier>& tiers = measurement.tiers_of(flavour);
    for (std::size_t i = 0; i < std::min(tiers.size(), stored.tiers_of(flavour).size()); ++i) {
      tiers[i].densities = std::move(stored.tiers_of(flavour)[i].densities);
      tiers[i].densities.resize(std::min(tiers[i].densities.size(), tiers[i].replicas.size()));
    }
  }
}

void TraceObservable::measure(const FieldTask& task, FieldWorkers& workers, Measurement& measurement) const {
  const DensityEvaluator evaluate = [&](std::span<const Source> sources, int order, const SolverSettings& solver,
                                        DensitySums* densities) {
    std::vector<SourceTraces> traces;
    workers.add_over_ranks(densities == nullptr ? std::span<double>{} : densities->values(), [&] {
      traces = workers.solve_together<SourceTraces>(sources, order, [&](Quarks& quarks, std::span<const Source> batch) {
        return quarks.traces_and_densities(batch, order, solver, densities);
      });
    });
    return traces;
  };
  for (const Flavour flavour : measurement.quark.measured_flavours()) {
    workers.use(flavour);
    add_replicas_with_densities(plan_of(task, flavour), measurement.seed, measurement.noise_id_of(flavour), evaluate,
                                measurement.tiers_of(flavour));
  }
}

void TraceObservable::derive(Measurement& measurement) const {
  if (!has_all_densities(measurement) || reachable_order(measurement) < 2) return;
  BoxMoments& boxes = measurement.boxes.emplace(box_moments(measurement, reachable_order(measurement)));
  boxes.ratios = box_ratios(measurement, boxes);
}

}  // namespace fugacity
