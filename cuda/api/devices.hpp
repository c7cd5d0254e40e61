// What the engine can run on, and the choice among it.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace fugacity {

enum class Backend { automatic, cpu, cuda };

/// Right-hand sides that share a GPU thread's loads of the matrix. Four would take too many registers.
inline constexpr int kSourcesPerGpuThread = 3;

struct GpuTraits {
  std::string uuid{};  ///< The same in every process, whichever devices that may see.
  int capability = 0;  ///< 80 for 8.0.
  int multiprocessors = 0;
  double cache_bytes = 0;  ///< L2.
  double clock_hertz = 0;
  double memory_bandwidth = 0;  ///< The peak, in bytes per second.
};

struct Device {
  Backend backend = Backend::cpu;  ///< cpu or cuda.
  std::string name;                ///< The GPU's model, or the CPU's instruction set: avx512, avx2 or baseline.
  int gpu_index = 0;
  int threads = 1;  ///< CPU only.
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
  std::string why_none;  ///< Set when there is no device.
  std::vector<UnusableGpu> unusable{};
};

/// Proves each with a small kernel.
GpuSurvey find_gpus();

/// The instruction sets that this build holds and this processor runs, widest first.
/// `threads` = 0 takes every core that the process may use.
std::vector<Device> find_cpus(int threads = 0);

struct DeviceRequest {
  Backend backend = Backend::automatic;
  std::vector<int> gpus;  ///< Empty for all.
  int threads = 0;
};

/// The reason of a choice, in a few words if it is that there is no GPU.
inline std::string briefly(const std::string& reason) {
  return reason.starts_with("there is no GPU") ? "no GPU is usable" : reason;
}

struct DeviceChoice {
  std::vector<Device> devices;  ///< One or more GPUs, or the CPU.
  std::string reason;
};

/// Proves the GPUs that it chooses, and no others. Throws InputError if the request names a device that is not there or
/// unusable.
DeviceChoice choose_devices(const DeviceRequest& request);
/// The same without the proof, which takes memory on each GPU for the life of the process.
DeviceChoice candidate_devices(const DeviceRequest& request);

}  // namespace fugacity
