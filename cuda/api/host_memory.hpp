// How much main memory this process can still take.
#pragma once

#include <cstdint>

namespace fugacity {

/// The fewest bytes that the system, the process's control groups (as batch systems set them) and `ulimit -v` leave.
std::uint64_t available_host_memory();

}  // namespace fugacity
