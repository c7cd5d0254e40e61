#include "host/observables/work/field_workers.hpp"

#include <fmt/format.h>

#include <utility>

#include "host/parallel/ranks.hpp"

namespace fugacity {

void Station::load(const GaugeField& field) {
  if (engine && engine->extents() != field.extents) engine.reset();
  if (!engine) engine = make_engine(device, field.extents);
  engine->load(field);
}

FieldWorkers::FieldWorkers(const FieldTask& task, const GaugeField& field, Station& station, Progress& progress)
    : task_(task), progress_(progress), stations_{&station}, quarks_(1) {
  station.load(field);
}

FieldWorkers::FieldWorkers(const FieldTask& task, const GaugeField& field, const Team& team, Stations& stations,
                           Progress& progress)
    : task_(task), team_(&team), progress_(progress), quarks_(team.local_workers().size()) {
  for (const Worker& worker : team.local_workers()) stations_.emplace_back(&stations.at(worker.index))->load(field);
}

void FieldWorkers::use(Flavour flavour) {
  if (std::exchange(flavour_, flavour) != flavour) drop_quarks();
}

void FieldWorkers::drop_quarks() {
  for (std::unique_ptr<Quarks>& own : quarks_) own.reset();
}

Quarks& FieldWorkers::quarks(std::size_t worker) {
  std::unique_ptr<Quarks>& own = quarks_[worker];
  if (own) return *own;
  int order = 1;
  int batch = 1;
  for (const auto& [observable, work] : task_.work_left()) {
    order = std::max(order, work.order);
    batch = std::max(batch, work.is_shared && team_ != nullptr ? (work.batch - 1) / team_->size() + 1 : work.batch);
  }
  own = engine(worker).quarks(task_.measurement.quark.of(flavour_), order, batch);
  return *own;
}

void FieldWorkers::add_over_ranks(std::span<double> sums, const std::function<void()>& work) const {
  // Every rank has the earlier sums already, so only the new terms are shared.
  std::vector<double> earlier(sums.size());
  std::ranges::swap_ranges(earlier, sums);
  work();
  if (team_ != nullptr && !sums.empty()) ranks::sum(sums);
  std::ranges::transform(earlier, sums, sums.begin(), std::plus{});
}

void FieldWorkers::count_solves(std::size_t solves) {
  progress_.advance(static_cast<double>(solves) * task_.measurement.extents.volume());
}

void FieldWorkers::share_out(std::size_t sources, std::span<double> results,
                             const std::function<bool(std::size_t, std::size_t, std::size_t)>& part) {
  if (team_ == nullptr) {
    if (!part(0, 0, sources)) throw Stopped{};
    return;
  }
  const bool finished = team_->on_every_worker([&](const Worker& worker) {
    const std::size_t begin = sources * worker.index / team_->size();
    const std::size_t end = sources * (worker.index + 1) / team_->size();
    notify_log(fmt::format("worker {}, {}, takes {} of {} sources of {}", worker.index, worker.device.describe(),
                           end - begin, sources, task_.measurement.field_file));
    return begin == end || part(&worker - team_->local_workers().data(), begin, end);
  });
  // The parts of other ranks are zero here, so the sum is exact.
  ranks::sum(results);
  if (!finished) throw Stopped{};
}

}  // namespace fugacity
