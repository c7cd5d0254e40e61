// Compiles if nvcc accepts the host compiler and its C++20 library, and the toolkit has the parts that we use.
#include <complex>
#include <functional>
#include <memory>
#include <span>

#if !__has_include(<curand_kernel.h>) || !__has_include(<cub/cub.cuh>) || !__has_include(<thrust/device_vector.h>)
#error "the toolkit lacks the headers of cuRAND, CUB or Thrust"
#endif

__global__ void probe() {}
