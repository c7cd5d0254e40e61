// Deliberately faulty programs, chosen by argument. Run with --devices 2.
#include <cassert>
#include <string>

#include "tests/emulator/programs/check.cuh"

__device__ int table[4];

__global__ void store(int* p, int index) { p[index] = 1; }
__global__ void load_vector(const double2* in, double2* out) { *out = *in; }
__global__ void symbol_overrun(int index) { table[index] = 1; }
__global__ void failing_assert(int n) { assert(n == 0); }
__global__ void trapping() { __trap(); }
__global__ void unknown_instruction() { asm volatile("pmevent 1;"); }
__global__ void printing() { printf("hello\n"); }
__global__ void lane_outside_mask(int* out) { *out = __shfl_sync(0xffff, 1, 0); }

__global__ void endless_wait(volatile int* flag) {
  while (*flag) continue;
}

__global__ void shared_overrun(int* out) {
  extern __shared__ int tile[];
  tile[threadIdx.x] = 1;
  __syncthreads();
  *out = tile[0];
}

__global__ void local_overrun(int* out, int index) {
  volatile int values[8];
  values[index] = 1;
  *out = values[0];
}

__global__ void deadlock(int* out) {
  if (threadIdx.x < 16)
    __syncthreads();
  else
    *out = __ballot_sync(0xffffffff, 1);
}

__global__ void divergent_barrier(volatile int* out) {
  if (threadIdx.x % 2) {
    out[0] = 1;
    __syncthreads();
    out[1] = 1;
  }
  __syncthreads();
}

__device__ __noinline__ int endless_recursion(volatile int* p) { return *p + endless_recursion(p) * *p; }
__global__ void overflow(int* p) { *p = endless_recursion(p); }

// Two results that depend on the order of blocks and of threads.
__global__ void last_writer(int* out) { *out = blockIdx.x * blockDim.x + threadIdx.x; }
__global__ void missing_barrier(int* out) {
  __shared__ int tile[128];
  __syncthreads();
  tile[threadIdx.x] = 1;
  if (threadIdx.x == 127) *out = 0;
  if (threadIdx.x == 127)
    for (int value : tile) *out += value;
}

int main(int, char** argv) {
  std::string fault = argv[1];
  int *p, *pool;
  std::vector<int> pageable(8);
  cudaMalloc(&p, 100 * sizeof(int));
  cudaMallocAsync(&pool, sizeof(int), 0);

  if (fault == "host_read") printf("%d\n", p[3]);
  if (fault == "host_write") *(volatile int*)p = 1;
  if (fault == "pageable") store<<<1, 1>>>(pageable.data(), 0);
  if (fault == "null") store<<<1, 1>>>(nullptr, 0);
  if (fault == "overrun") store<<<1, 1>>>(p, 100);
  if (fault == "underrun") store<<<1, 1>>>(p, -1);
  if (fault == "misaligned") load_vector<<<1, 1>>>((double2*)(p + 2), (double2*)p);
  if (fault == "freed") cudaFree(p), store<<<1, 1>>>(p, 0);
  if (fault == "freed_async") cudaFreeAsync(pool, 0), store<<<1, 1>>>(pool, 0);
  if (fault == "other_device") cudaSetDevice(1), store<<<1, 1>>>(p, 0);
  if (fault == "symbol") symbol_overrun<<<1, 1>>>(4);
  if (fault == "shared") shared_overrun<<<1, 33, 32 * sizeof(int)>>>(p);
  if (fault == "local") local_overrun<<<1, 1>>>(p, 8);
  if (fault == "stack") overflow<<<1, 1>>>(p);
  if (fault == "deadlock") deadlock<<<1, 32>>>(p);
  if (fault == "divergent") divergent_barrier<<<1, 32>>>(p);
  if (fault == "mask") lane_outside_mask<<<1, 32>>>(p);
  if (fault == "spin") endless_wait<<<2, 2>>>(p);
  if (fault == "assert") failing_assert<<<1, 1>>>(1);
  if (fault == "trap") trapping<<<2, 2>>>();
  if (fault == "instruction") unknown_instruction<<<1, 1>>>();
  if (fault == "call") printing<<<1, 1>>>();
  if (fault == "api") cudaIpcGetMemHandle(nullptr, p);
  if (fault == "unawaited") {
    store<<<1, 1>>>(p, 100);
    return 0;
  }
  if (fault == "order") {
    last_writer<<<16, 64>>>(p);
    missing_barrier<<<1, 128>>>(p + 1);
    cudaMemcpy(pageable.data(), p, 2 * sizeof(int), cudaMemcpyDeviceToHost);
    printf("last writer %d, sum %d\n", pageable[0], pageable[1]);
  }
  cudaError_t error = cudaDeviceSynchronize();
  cudaGetLastError();
  printf("sync %s, then %s\n", cudaGetErrorName(error), cudaGetErrorName(cudaMalloc(&p, 4)));
  return error != cudaSuccess;
}
