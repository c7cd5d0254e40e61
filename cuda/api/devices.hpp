// The devices that the engine can run on, and the choice among them.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace fugacity {

enum class Backend { automatic, cpu, cuda };

/// Right-hand sides that share a GPU thread's loads of the matrix. Four would take too many registers.
inline constexpr int kSourcesPerGpuThread = 3;

struct GpuTraits {
  std::string uuid{};  ///< Names the GPU alike in every process, whichever devices the process may see.
  int capability = 0;  ///< The compute capability, such as 80 for 8.0.
  int multiprocessors = 0;
  double cache_bytes = 0;  ///< The size of the L2 cache.
  double clock_hertz = 0;
  double memory_bandwidth = 0;  ///< The peak bandwidth, in bytes per second.
};

struct Device {
  Backend backend = Backend::cpu;  ///< Either cpu or cuda, never automatic.
  std::string name;                ///< The GPU's model, or the CPU's instruction set: avx512, avx2, neon or baseline.
  int gpu_index = 0;               ///< Negative for a card that is only modelled.
  int threads = 1;                 ///< The OpenMP threads of a CPU. A GPU ignores them.
  std::uint64_t memory_bytes = 0;
  GpuTraits gpu{};

  /// One line for people, such as "CPU (avx2, 2 threads)".
  [[nodiscard]] std::string describe() const;
};

struct UnusableGpu {
  Device device;
  std::string reason;

  [[nodiscard]] std::string describe() const;
};

struct GpuSurvey {
  std::vector<Device> devices;
  std::string why_none;  ///< The reason, if `devices` is empty.
  std::vector<UnusableGpu> unusable{};
};

/// Lists the GPUs, and tests each with a small kernel.
GpuSurvey find_gpus();

/// The instruction sets that this build holds and this processor runs, widest first.
/// `threads` = 0 takes every core that the process may use.
std::vector<Device> find_cpus(int threads = 0);

struct DeviceRequest {
  Backend backend = Backend::automatic;
  std::vector<int> gpus;  ///< The indices of the wanted GPUs, or empty for all.
  int threads = 0;
};

/// Shortens DeviceChoice::reason if it says that there is no GPU. For programs of version 0.2; host/released defines
/// it.
std::string briefly(const std::string& reason);

/// Whether this build was made with CUDA.
bool has_gpu_engine();

struct DeviceChoice {
  std::vector<Device> devices;  ///< One or more GPUs, or the CPU.
  std::string reason;
};

/// Chooses devices, and runs a test kernel on the chosen GPUs only. Throws InputError if the request names a device
/// that is not there or unusable.
DeviceChoice choose_devices(const DeviceRequest& request);
/// The choice of choose_devices without the test kernel, which takes memory on each GPU for the life of the process.
DeviceChoice candidate_devices(const DeviceRequest& request);

}  // namespace fugacity
