// The options of the meson correlators, their cost, and their measuring.
#include <fmt/format.h>

#include "cuda/api/memory_needs.hpp"
#include "host/observables/mesons/mesons.hpp"
#include "host/observables/work/field_workers.hpp"
#include "host/settings/declaration.hpp"

namespace fugacity {

std::vector<int> point_sources(const Measurement& measurement, int axis, int count) {
  const Extents& extents = measurement.extents;
  const auto random_below = [&](int limit, int draw) {
    return static_cast<int>(limit *
                            uniform_random({measurement.seed, measurement.noise_id, Purpose::meson_source, draw}));
  };
  const int length = extents[axis];
  const int stride = extents.stride(axis);
  std::vector<int> sites;
  for (int source = 0; source < count; ++source) {
    const int site = random_below(extents.volume(), source + 1);
    const int slice = (random_below(length, 0) + source * length / count) % length;
    sites.push_back(site + (slice - site / stride % length) * stride);
  }
  return sites;
}

void MesonObservable::declare_settings(std::vector<Parameter>& table) const {
  using R = CorrelatorRequest;
  table.insert(table.end(),
               {declare("mesons", &R::mesons, Scope::measure, kFree, "Measure meson correlators along t or z"),
                declare("meson-sources", &R::meson_sources, Scope::measure, kFree, "Point sources per configuration")});
}

bool MesonObservable::is_wanted(const Settings& settings) const {
  constexpr int kMostSources = 4096;
  const CorrelatorRequest& request = settings.correlators;
  require_setting(request.meson_sources >= 1 && request.meson_sources <= kMostSources, "meson-sources",
                  request.meson_sources, fmt::format("1 to {}", kMostSources));
  if (!request.mesons) return false;
  require_setting(request.mesons->known().has_value(), "mesons", "'" + *request.mesons + "'", choices_of<MesonAxis>());
  return true;
}

void MesonObservable::plan(const Settings& settings, FieldTask& task) const {
  if (!is_wanted(settings)) return;
  task.correlators.meson_axis = settings.correlators.mesons == MesonAxis::t ? kTime : kTime - 1;
  task.correlators.meson_sources = settings.correlators.meson_sources;
}

std::string MesonObservable::describe(const FieldTask& task) const {
  const CorrelatorPlan& wanted = task.correlators;
  if (wanted.meson_sources == 0) return "";
  return fmt::format("mesons along {} from {} more solves", axis_name(wanted.meson_axis),
                     wanted.solves() * std::ssize(task.measurement.quark.measured_flavours()));
}

void MesonObservable::reconcile(FieldTask& task, Measurement& stored, std::vector<std::string>& obstacles) const {
  if (stored.mesons && task.correlators.meson_sources > 0 && stored.mesons->axis != task.correlators.meson_axis)
    obstacles.emplace_back("its mesons run along the other axis");
}

std::optional<Work> MesonObservable::work_left(const FieldTask& task) const {
  const std::optional<MesonCorrelators>& stored = task.measurement.mesons;
  const bool has_strange = task.measurement.quark.kappa_strange > 0;
  const bool is_whole = stored && (!has_strange || task.measurement.strange_mesons.kaon.sources > 0);
  if (task.correlators.meson_sources <= (is_whole ? stored->sources : 0)) return std::nullopt;
  static const double memory = memory_per_site([](Quarks& quarks) {
    quarks.ask(MesonQuery{kTime, std::array{0}, {}});
  });
  const auto strange_memory = [] {
    static const double bytes = memory_per_site([](Engine& engine) {
      engine.ask(StrangeMesonQuery{{.kappa = 0.01, .kappa_strange = 0.01}, {kTime, std::array{0}, {}}});
    });
    return bytes;
  };
  const int solves = task.correlators.solves();
  // They are solved to twice as many digits as traces.
  return Work{.solves = std::int64_t{has_strange ? 2 : 1} * solves,
              .solve_length = 2,
              .batch = solves,
              .is_shared = true,
              .memory_per_site = has_strange ? strange_memory() : memory,
              .disk_bytes = 2000};
}

void MesonObservable::measure(const FieldTask& task, FieldWorkers& workers, Measurement& measurement) const {
  SolverSettings solver = task.plan.solver;
  solver.tolerance = kMesonTolerance;
  const int axis = task.correlators.meson_axis;
  const int count = std::max(task.correlators.meson_sources, measurement.mesons ? measurement.mesons->sources : 0);
  const std::vector<int> sites = point_sources(measurement, axis, count);
  const int length = measurement.extents[axis];
  const bool has_strange = measurement.quark.kappa_strange > 0;
  const std::size_t per_source =
      std::size_t{has_strange ? 9U : 3U} * length;  // Three channels of each pair of flavours.
  std::vector<double> by_source(count * per_source);
  if (has_strange) workers.drop_quarks();  // That query makes both matrices itself.
  workers.share_out(count, by_source, [&](std::size_t worker, std::size_t begin, std::size_t end) {
    const MesonQuery query{axis, std::span(sites).subspan(begin, end - begin), solver,
                           std::span(by_source).subspan(begin * per_source, (end - begin) * per_source)};
    if (has_strange) {
      workers.engine(worker).ask(StrangeMesonQuery{measurement.quark, query});
    } else {
      workers.quarks(worker).ask(query);
    }
    workers.count_solves((end - begin) * kColourSpin * (has_strange ? 2 : 1));
    return true;
  });
  const std::vector<MesonCorrelators> pairs = mean_over_sources(by_source, count, axis, length);
  measurement.mesons = pairs[0];
  if (has_strange) measurement.strange_mesons = {pairs[1], pairs[2]};
}

}  // namespace fugacity
