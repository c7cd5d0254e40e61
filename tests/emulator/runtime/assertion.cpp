#include "tests/emulator/runtime/assertion.hpp"

#include "tests/emulator/runtime/access.hpp"
#include "tests/emulator/runtime/scheduler.hpp"

namespace vgpu {
namespace {

std::string read_device_string(u64 address, u32 site) {
  if (!address) return "(null)";
  std::string text;
  while (char c = *resolve_access(address++, VG_IN_GENERIC, 1, false, site)) text += c;
  return text;
}

}  // namespace

void device_assertion(u64 text, u64 file, u32 line, u64 function, u32 site) {
  std::string message = format("%s:%u: %s: Assertion `%s` failed.", read_device_string(file, site).c_str(), line,
                               read_device_string(function, site).c_str(), read_device_string(text, site).c_str());
  abort_grid(cudaErrorAssert, message, VG_NO_SITE);
}

}  // namespace vgpu
