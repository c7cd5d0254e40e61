#include "cuda/api/memory_needs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cuda/api/host_memory.hpp"
#include "cuda/solvers/gmres_polynomial.hpp"
#include "cuda/targets/common/entry_points.hpp"

namespace fugacity {
namespace {

// Bytes per site in double precision.
constexpr double kMatrix = 18 * sizeof(double);
constexpr double kLinks = kDimensions * kMatrix;
constexpr double kSpinor = 24 * sizeof(double);
constexpr double kClover = 72 * sizeof(double);
constexpr double kSiteTables = 9 * sizeof(int);
/// Links, A and A⁻¹ in 64 and 16 bits, and the field strength.
constexpr double kQuarkMatrix = 1.25 * kLinks + 2.5 * kClover + 6 * kMatrix;
/// Ten single-precision vectors on one parity, and the order of the sweeps.
constexpr double kSolver = 2.6 * kSpinor;
/// The basis of GMRES while polynomials are sought. Its place later holds four columns of a meson's propagator.
constexpr double kGmresBasis = (kLongestGmres + 2) * kSpinor / 4;

/// What the iterations keep reading: the 16-bit matrix, and each vector in single precision on one parity.
constexpr double kPackedMatrix = (kLinks + kClover) / 4;
constexpr double kSolverVector = kSpinor / 4;
constexpr double kUsableCache = 0.85;
constexpr int kWidestBatch = 1024;

}  // namespace

// A field on its way to or from a file takes up to four more copies of the links. Gauge fixing takes fewer.
double engine_memory(const Extents& extents) { return extents.volume() * (kSiteTables + 5 * kLinks); }

double quarks_memory(const Extents& extents, int max_order, int batch_size) {
  return extents.volume() * (kQuarkMatrix + kGmresBasis + batch_size * (kSolver + (max_order + 1.1) * kSpinor));
}

double dynamics_memory(const Extents& extents, const QuarkAction& quark, std::size_t hasenbusch_shifts) {
  const double spinors = 3 + static_cast<double>(hasenbusch_shifts + 1) / 2;
  const double quarks = quark.kappa == 0 ? 0 : kQuarkMatrix + kSolver + spinors * kSpinor;
  // Remembered and rounded links, two fields for the gauge force, the turns of the time links, and momenta and
  // impulses of eight reals each.
  return extents.volume() * (3.75 * kLinks + 1.5 * (kDimensions + 1) * 8 * sizeof(double) + quarks);
}

int suitable_batch(const Device& device, const Extents& extents) {
  constexpr int kCachedCpuSites = 1 << 14;
  if (device.backend == Backend::cuda) return suitable_batch(device.gpu, extents);
  // Where the matrix comes from memory in each sweep, a few sources share it. More than three gain nothing.
  constexpr double kLastLevelCache = 16e6;
  if (kPackedMatrix * extents.volume() > kLastLevelCache) return 3;
  return std::clamp(kCachedCpuSites / extents.volume(), 1, kWidestBatch);
}

int suitable_batch(const GpuTraits& gpu, const Extents& extents) {
  // A polynomial has three vectors. A group of sources has one thread for each site of one parity.
  const double fitting = (kUsableCache * gpu.cache_bytes / extents.volume() - kPackedMatrix) / (3 * kSolverVector);
  double groups = std::floor(std::min<double>(fitting, kWidestBatch) / kSourcesPerGpuThread);
  // If they must come from memory anyway, a batch at least shares the matrix.
  constexpr int kUncached = 12;
  if (groups < 1) return kUncached;
  // A last wave of a few blocks would take as long as a full one.
  constexpr double kResidentThreads = 256;
  const double wave = std::max(1.0, 2 * kResidentThreads * gpu.multiprocessors / extents.volume());
  if (groups > wave) groups = std::floor(groups / wave) * wave;
  return static_cast<int>(groups) * kSourcesPerGpuThread;
}

int suitable_chains(const GpuTraits& gpu, const Extents& extents) {
  constexpr double kResidentThreads = 512;  // Per multiprocessor, with the registers of a hop.
  constexpr double kMost = 8;               // More streams would share the queues of the driver.
  // BiCGStab has seven vectors.
  const double cached = kUsableCache * gpu.cache_bytes / extents.volume() / (kPackedMatrix + 7 * kSolverVector);
  const double filling = std::ceil(2 * kResidentThreads * gpu.multiprocessors / extents.volume());
  return static_cast<int>(std::clamp(std::min(cached, filling), 1.0, kMost));
}

double free_memory([[maybe_unused]] const Device& device) {
#ifdef FUGACITY_HAS_gpu
  if (device.backend == Backend::cuda) return static_cast<double>(gpu::free_memory(device));
#endif
  return static_cast<double>(available_host_memory());
}

void require_memory(const Device& device, const Extents& extents, double bytes, std::string_view job) {
  const double available = free_memory(device);
  if (bytes > available) {
    throw InputError(fmt::format("lattice {} is too big for memory: {} needs {:.3g} GB, and {} has {:.3g} GB free",
                                 extents.to_string(), job, bytes / 1e9, device.describe(), available / 1e9));
  }
}

}  // namespace fugacity
