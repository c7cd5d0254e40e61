// Which of the GPUs that it can see each rank takes. A batch system may have given each its own, or all the same.
#pragma once

#include <cstddef>
#include <vector>

namespace fugacity {

/// `seen[r]` has an id for each GPU of rank r. Returns places in seen[rank], in order.
/// Every GPU gets a rank, and a rank shares a GPU only if none is left for it alone.
std::vector<std::size_t> own_gpus(const std::vector<std::vector<double>>& seen, std::size_t rank);

}  // namespace fugacity
