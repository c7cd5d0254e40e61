// What the engine can run on, and the choice among it.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace fugacity {

enum class Backend { automatic, cpu, cuda };

struct Device {
  Backend backend = Backend::cpu;  ///< cpu or cuda.
  std::string name;                ///< The GPU's model, or the CPU's instruction set: avx512, avx2 or baseline.
  int gpu_index = 0;
  int threads = 1;  ///< CPU only.
  std::uint64_t memory_bytes = 0;

  /// One line for people, such as "CPU (avx2, 2 threads)".
  [[nodiscard]] std::string describe() const;
};

struct GpuSurvey {
  std::vector<Device> devices;
  std::string why_none;  ///< Set when there is no device.
};

GpuSurvey find_gpus();

/// The instruction sets that this build holds and this processor runs, widest first.
/// `threads` = 0 takes every core that the process may use.
std::vector<Device> find_cpus(int threads = 0);

struct DeviceRequest {
  Backend backend = Backend::automatic;
  std::vector<int> gpus;  ///< Empty for all.
  int threads = 0;
};

struct DeviceChoice {
  std::vector<Device> devices;  ///< One or more GPUs, or the CPU.
  std::string reason;
};

/// Throws InputError if the request names a device that is not there.
DeviceChoice choose_devices(const DeviceRequest& request);

}  // namespace fugacity
