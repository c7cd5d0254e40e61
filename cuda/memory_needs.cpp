#include <fmt/format.h>
#include <omp.h>

#include <algorithm>
#include <array>
#include <limits>
#include <map>
#include <mutex>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "cuda/api/host_memory.hpp"
#include "cuda/api/memory_needs.hpp"
#include "cuda/targets/common/entry_points.hpp"

namespace fugacity {
namespace {

/// A field on its way to or from a file lies in host memory this many times, apart from the engine's allocations.
constexpr int kHostCopies = 3;
/// The quarks of the sample jobs, heavy enough for a solve to end at once.
constexpr QuarkAction kSampleQuarks{.kappa = 0.01, .csw = 1};

thread_local std::ptrdiff_t allocated = 0;
thread_local std::ptrdiff_t most_allocated = 0;
/// The jobs of a sample ask for their own memory needs, and are told that they have none.
thread_local bool is_sampling = false;

/// The peak bytes per site of job(device, extents).
double sample(const std::function<void(const Device&, const Extents&)>& job) {
  const Device cpu = find_cpus(1).at(0);
  const struct Restorer {
    int threads = omp_get_max_threads();
    ~Restorer() {
      is_sampling = false;
      omp_set_num_threads(threads);
    }
  } restorer;
  is_sampling = true;
  return peak_allocation([&] { job(cpu, Extents{}); }) / Extents{}.volume();
}

/// Calls bytes_per_site() once for each key. Each place that calls this has a type of lambda, and so a table, of its
/// own.
template <class Key, class Compute>
double remembered(const Extents& extents, const Key& key, const Compute& bytes_per_site) {
  if (is_sampling) return 0;
  static std::mutex mutex;
  static std::map<Key, double> known;
  const std::lock_guard lock(mutex);
  if (!known.contains(key)) known.emplace(key, bytes_per_site());
  return known.at(key) * extents.volume();
}

bool has_own_memory([[maybe_unused]] const Device& device) {
#ifdef FUGACITY_HAS_gpu
  if (device.backend == Backend::cuda) return gpu::has_own_memory(device);
#endif
  return false;
}

/// What a job asks of one memory.
struct Demand {
  std::string owner;
  double bytes;
  double available;
};

std::vector<Demand> demands(const Device& device, const Extents& extents, double bytes, EngineCount engines) {
  const double copies = host_copies_memory(extents);
  // A card that is only modelled has all its memory free, and no known host.
  if (device.gpu_index < 0)
    return {{"the " + device.name, engines.on_device * (bytes - copies), static_cast<double>(device.memory_bytes)}};
  if (!has_own_memory(device)) return {{device.describe(), engines.on_device * bytes, free_memory(device)}};
  return {{device.describe(), engines.on_device * (bytes - copies), free_memory(device)},
          {"the host", engines.on_host * copies, static_cast<double>(available_host_memory())}};
}

void require(const Demand& demand, const Extents& extents, std::string_view job) {
  if (demand.bytes > demand.available) {
    throw InputError(fmt::format("lattice {} is too big for memory: {} needs {:.3g} GB, and {} has {:.3g} GB free",
                                 extents.to_string(), job, demand.bytes / 1e9, demand.owner, demand.available / 1e9));
  }
}

}  // namespace

void note_allocation(std::ptrdiff_t bytes) { most_allocated = std::max(most_allocated, allocated += bytes); }

double peak_allocation(const std::function<void()>& job) {
  const std::ptrdiff_t before = allocated;
  const std::ptrdiff_t earlier_peak = std::exchange(most_allocated, before);
  job();
  const std::ptrdiff_t peak = most_allocated;
  most_allocated = std::max(peak, earlier_peak);
  return static_cast<double>(peak - before);
}

double memory_per_site(const std::function<void(Engine&)>& job) {
  double peak = 0;
  sample([&](const Device& cpu, const Extents& extents) {
    const auto engine = make_engine(cpu, extents);
    peak = peak_allocation([&] { job(*engine); }) / extents.volume();
  });
  return peak;
}

double memory_per_site(const std::function<void(Quarks&)>& job) {
  double peak = 0;
  memory_per_site([&](Engine& engine) {
    const auto quarks = engine.quarks(kSampleQuarks, 1, 1);
    peak = peak_allocation([&] { job(*quarks); }) / engine.extents().volume();
  });
  return peak;
}

double host_copies_memory(const Extents& extents) {
  return 1.0 * kHostCopies * GaugeField::kEntriesPerSite * sizeof(std::complex<double>) * extents.volume();
}

double engine_memory(const Extents& extents) {
  return remembered(extents, 0, [] {
    return sample([](const Device& cpu, const Extents& small) { make_engine(cpu, small)->store(); }) +
           host_copies_memory({}) / Extents{}.volume();
  });
}

double quarks_memory(const Extents& extents, int max_order, int batch_size) {
  const auto with_batch = [&](int batch) {
    return remembered(extents, std::pair(max_order, batch), [&] {
      return memory_per_site([&](Engine& engine) {
        engine.quarks(kSampleQuarks, max_order, batch)->traces(std::array<Source, 1>{}, 1, {.tolerance = 0.1});
      });
    });
  };
  return with_batch(1) + (batch_size - 1) * (with_batch(2) - with_batch(1));
}

double force_gradient_memory(const Extents& extents) {
  return remembered(extents, 0, [] {
    double bytes = 0;
    memory_per_site([&](Engine& engine) {
      const auto dynamics = engine.dynamics({}, {}, {});
      bytes = peak_allocation([&] { dynamics->kick_with_gradient(0, 0, [](double /*step*/) {}); }) /
              engine.extents().volume();
    });
    return bytes;
  });
}

double dynamics_memory(const Extents& extents, const QuarkAction& quark, std::size_t hasenbusch_shifts) {
  // Finer lattices and lighter quarks than the paper's need a few more, which are checked when they are known.
  constexpr int kUsualPoles = 16;
  const bool has_strange = quark.dynamical_strange() > 0;
  return remembered(
      extents, std::tuple(quark.kappa == 0, has_strange, hasenbusch_shifts, quark.stout.steps, quark.stout.is_spatial),
      [&] {
        std::vector<double> shifts(hasenbusch_shifts);
        std::iota(shifts.begin(), shifts.end(), 1.0);
        QuarkAction sampled = quark.kappa == 0 ? quark : kSampleQuarks;
        sampled.stout = quark.stout;
        sampled.kappa_strange = has_strange ? sampled.kappa : 0;
        const RationalFunction usual{.range = {},
                                     .error = 0,
                                     .factor = 1,
                                     .nu = std::vector<double>(kUsualPoles),
                                     .mu = std::vector<double>(kUsualPoles)};
        return memory_per_site(
            [&](Engine& engine) { engine.dynamics({}, sampled, shifts)->set_rational(usual, usual); });
      });
}

double free_memory([[maybe_unused]] const Device& device) {
#ifdef FUGACITY_HAS_gpu
  if (device.backend == Backend::cuda) return static_cast<double>(gpu::free_memory(device));
#endif
  return static_cast<double>(available_host_memory());
}

void require_memory(const Device& device, const Extents& extents, double bytes, std::string_view job) {
  require({device.describe(), bytes, free_memory(device)}, extents, job);
}

void require_engine_memory(const Device& device, const Extents& extents, double bytes, EngineCount engines,
                           std::string_view job) {
  for (const Demand& demand : demands(device, extents, bytes, engines)) require(demand, extents, job);
}

double times_fitting(const Device& device, const Extents& extents, double bytes, EngineCount engines) {
  double times = std::numeric_limits<double>::infinity();
  for (const Demand& demand : demands(device, extents, bytes, engines))
    times = std::min(times, demand.available / demand.bytes);
  return times;
}

}  // namespace fugacity
