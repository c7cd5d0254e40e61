#include "host/campaign/team.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <future>
#include <sstream>
#include <thread>

#include "cuda/errors.hpp"
#include "cuda/memory_needs.hpp"
#include "cuda/targets/cpu/control_groups.hpp"
#include "host/campaign/progress.hpp"
#include "host/campaign/ranks.hpp"
#include "host/campaign/stop.hpp"

namespace fugacity {

Shard Shard::parse(const std::string& text) {
  Shard shard;
  char slash = 0;
  std::istringstream stream(text);
  const bool complete = stream >> shard.index >> slash >> shard.count && stream.eof() && slash == '/';
  if (!complete || shard.index < 0 || shard.index >= shard.count) {
    throw InputError(fmt::format("--shard must be I/N with I from 0 to N - 1, but is '{}'", text));
  }
  return shard;
}

Team::Team(std::vector<Device> devices) {
  std::vector<double> workers_of_rank(ranks::count());
  workers_of_rank[ranks::rank()] = static_cast<double>(devices.size());
  ranks::sum(workers_of_rank);
  // Numbered across the ranks first, so that a few items spread over all of them.
  const auto most = static_cast<std::size_t>(*std::max_element(workers_of_rank.begin(), workers_of_rank.end()));
  for (std::size_t local = 0; local < most; ++local) {
    for (int rank = 0; rank < ranks::count(); ++rank) {
      if (static_cast<double>(local) >= workers_of_rank[rank]) continue;
      if (rank == ranks::rank()) workers_.push_back({std::move(devices[local]), size()});
      rank_of_worker_.push_back(rank);
    }
  }
}

Team Team::with_workers_per_gpu(int count) const {
  std::vector<Device> devices;
  for (int turn = 0; turn < count; ++turn) {
    for (const Worker& worker : workers_) {
      if (turn == 0 || worker.device.backend == Backend::cuda) devices.push_back(worker.device);
    }
  }
  return Team(std::move(devices));
}

Team Team::with_cpu_workers(std::size_t items, double bytes) const {
  constexpr double kUsableShare = 0.8;
  const double share = std::ceil(static_cast<double>(items) / size());
  std::vector<Device> devices;
  for (const auto& [device, index] : workers_) {
    int parts = 1;
    if (device.backend == Backend::cpu) {
      const double fitting = kUsableShare * free_memory(device) / ranks::node_count() / std::max(1.0, bytes);
      parts = static_cast<int>(std::clamp<double>(std::min(share, fitting), 1, device.threads));
    }
    for (int part = 0; part < parts; ++part) devices.emplace_back(device).threads = (device.threads + part) / parts;
  }
  return Team(std::move(devices));
}

bool Team::on_every_worker(const std::function<bool(const Worker&)>& job) const {
  const auto guarded = [&job](const Worker& worker) {
    try {
      return job(worker);
    } catch (...) {
      request_stop();
      throw;
    }
  };
  bool finished = true;
  if (workers_.size() == 1) {
    finished = job(workers_.front());
  } else {
    std::vector<std::future<bool>> results;
    results.reserve(workers_.size());
    for (const Worker& worker : workers_) results.push_back(std::async(std::launch::async, guarded, std::cref(worker)));
    for (auto& result : results) finished = result.get() && finished;
  }
  return !ranks::any(!finished);
}

bool Team::is_local(std::size_t item) const { return rank_of_worker_[item % rank_of_worker_.size()] == ranks::rank(); }

bool Team::share_out(std::size_t count, const std::function<bool(const Worker&, std::size_t)>& job) const {
  std::atomic<std::size_t> next = size();
  return on_every_worker([&](const Worker& worker) {
    for (std::size_t item = worker.index; item < count; item = next++) {
      if (is_local(item) && (stop_requested() || !job(worker, item))) return false;
    }
    return true;
  });
}

Team assemble_team(const DeviceRequest& request) {
  const DeviceChoice choice = choose_devices(request);
  const auto available = static_cast<int>(choice.devices.size());
  std::vector<Device> devices;
  for (int i = ranks::node_rank() % available; i < available; i += ranks::node_count())
    devices.push_back(choice.devices[i]);
  if (devices.front().backend == Backend::cpu && request.threads == 0 && ranks::node_count() > 1) {
    // Ranks that the launcher has not bound to cores would each take the whole node.
    const auto cores = static_cast<int>(std::thread::hardware_concurrency());
    const int share = std::min(cores, control_group_cores().value_or(cores)) / ranks::node_count();
    devices.front().threads = std::clamp(share, 1, devices.front().threads);
  }

  std::vector<std::string> names(devices.size());
  std::transform(devices.begin(), devices.end(), names.begin(), std::mem_fn(&Device::describe));
  const std::string who = ranks::count() > 1 ? fmt::format("Rank {} uses", ranks::rank()) : "Using";
  notify(fmt::format("{} {}: {}", who, fmt::join(names, ", "), choice.reason));
  return Team(std::move(devices));
}

}  // namespace fugacity
