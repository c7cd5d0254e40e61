#include "apps/version.hpp"

#include <fmt/format.h>

#include "cuda/api/devices.hpp"
#include "host/provenance/commit.hpp"
#include "host/support/installation.hpp"

namespace fugacity::apps {

std::string version_report() {
  const std::vector<Device> cpus = find_cpus();
  return fmt::format(
      "fugacity {}\ncommit: {}\ncompiler: {}\nCUDA: {}\nvector instructions: {}; this processor takes {}",
      program_version(), program_commit(), FUGACITY_COMPILER, FUGACITY_CUDA, FUGACITY_INSTRUCTIONS,
      cpus.empty() ? "none of them" : cpus.front().name);
}

}  // namespace fugacity::apps
