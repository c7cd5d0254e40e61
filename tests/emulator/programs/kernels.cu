// The execution model: parameters, state spaces, calls, barriers, warp operations and atomics.
#include <cooperative_groups.h>
#include <cooperative_groups/reduce.h>

#include <numeric>

#include "tests/emulator/programs/check.cuh"

namespace cg = cooperative_groups;
constexpr unsigned kFullWarp = 0xffffffff;

struct Arguments {
  char tag;
  double scale;
  short table[7];
  double* out;
};
struct Triple {
  double v[3];
};
struct Shape {
  __device__ virtual int area(int side) const { return side * side; }
};
struct Triangle : Shape {
  __device__ int area(int side) const override { return side * side / 2; }
};

__constant__ double coefficients[4] = {1, 2, 3, 4};
__device__ int counter = 5;
__device__ int* counter_address = &counter;

__device__ __noinline__ Triple rotate(Triple t, int by) {
  return {{t.v[by % 3], t.v[(by + 1) % 3], t.v[(by + 2) % 3]}};
}
__device__ __noinline__ void increment(double* anywhere) { *anywhere += 1; }
__device__ __noinline__ int fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }
__device__ __noinline__ int area_of(const Shape& shape, int side) { return shape.area(side); }
__device__ __noinline__ int look_up(const Arguments& a, int i) { return a.table[i % 7]; }

__global__ void spaces(Arguments a, const __grid_constant__ Arguments constant) {
  __shared__ double cell[32];
  int i = threadIdx.x;
  double local[16];
  for (int n = 0; n < 16; ++n) local[(n * 5 + i) % 16] = n;
  cell[i] = a.out[i] = 0;
  for (double* p : {&local[i % 16], &cell[i], &a.out[i]}) increment(p);
  Shape square;
  Triangle triangle;
  a.out[i] += local[i % 16] + cell[i] + a.tag + a.scale * a.table[i % 7] + look_up(constant, i + 1) +
              coefficients[i % 4] + rotate({{10, 20, 30}}, i).v[0] + fibonacci(i % 10) +
              area_of(i % 2 ? triangle : square, i);
  atomicAdd(counter_address, 1);
}

void test_spaces() {
  DeviceArray<double> out(32);
  Arguments a{3, 0.5, {1, -2, 3, -4, 5, -6, 7}, out};
  double replacement = 40;
  OK(cudaMemcpyToSymbol(coefficients, &replacement, sizeof replacement, 3 * sizeof(double)));
  spaces<<<1, 32>>>(a, a);
  auto got = out.host();
  const int fib[] = {0, 1, 1, 2, 3, 5, 8, 13, 21, 34}, coefficient[] = {1, 2, 3, 40};
  for (int i = 0; i < 32; ++i)
    CHECK(got[i] == 6 + 0.5 * a.table[i % 7] + a.table[(i + 1) % 7] + coefficient[i % 4] + 10 * (i % 3 + 1) +
                        fib[i % 10] + i * i / (1 + i % 2));
  int count;
  OK(cudaMemcpyFromSymbol(&count, counter, sizeof count));
  CHECK(count == 37);
}

__global__ void indices(int* out) {
  int block = (blockIdx.z * gridDim.y + blockIdx.y) * gridDim.x + blockIdx.x;
  int rank = (threadIdx.z * blockDim.y + threadIdx.y) * blockDim.x + threadIdx.x, lane;
  asm("mov.u32 %0, %%laneid;" : "=r"(lane));
  out[block * 60 + rank] = block * 100 + lane;
}

__global__ void vectors(const float4* __restrict__ in, const short4* packed, double2* out) {
  int i = threadIdx.x;
  float4 a = __ldg(in + i), b = __ldcs(in + i);
  short4 s = packed[i];
  __stcs(out + i, make_double2(a.x + b.w + __ldcg(&in[i].y), s.x * s.w));
}

void test_indices_and_vectors() {
  DeviceArray<int> out(24 * 60);
  indices<<<dim3(2, 3, 4), dim3(5, 4, 3)>>>(out);
  auto got = out.host();
  for (int i = 0; i < 24 * 60; ++i) CHECK(got[i] == i / 60 * 100 + i % 60 % 32);
  DeviceArray<float4> in(std::vector<float4>(4, {1, 2, 3, 4}));
  DeviceArray<short4> packed(std::vector<short4>(4, {-3, 0, 0, 7}));
  DeviceArray<double2> sums(4);
  vectors<<<1, 4>>>(in, packed, sums);
  for (double2 sum : sums.host()) CHECK(sum.x == 7 && sum.y == -21);
}

constexpr int kWarpResults = 16;
__global__ void warp_operations(unsigned* all) {
  unsigned lane = threadIdx.x % 32, *out = all + kWarpResults * threadIdx.x;
  int is_uniform;
  out[0] = __shfl_sync(kFullWarp, lane * 3, 5, 8);
  out[1] = __shfl_up_sync(kFullWarp, lane, 2, 16);
  out[2] = __shfl_down_sync(kFullWarp, double(lane), 3);
  out[3] = __shfl_xor_sync(kFullWarp, lane, 9);
  out[4] = __ballot_sync(kFullWarp, lane % 3 == 0);
  out[5] =
      __any_sync(kFullWarp, lane == 7) + 2 * __all_sync(kFullWarp, lane != 7) + 4 * __all_sync(kFullWarp, lane < 32);
  out[6] = __match_any_sync(kFullWarp, lane / 4);
  out[7] = __match_all_sync(kFullWarp, 1ll << 40, &is_uniform) - is_uniform;
#if __CUDA_ARCH__ >= 800
  out[8] = __reduce_add_sync(kFullWarp, lane) + __reduce_min_sync(kFullWarp, int(lane) - 4);
#else
  out[8] = cg::reduce(cg::tiled_partition<32>(cg::this_thread_block()), lane, cg::plus<unsigned>()) - 4;
#endif
  out[9] = lane % 2 ? __shfl_xor_sync(0xaaaaaaaa, lane, 2) : __shfl_sync(0x55555555, lane, 4);
  out[10] = 0;
  if (lane < 5) out[10] = __activemask();
  __syncwarp();
  out[11] = __syncthreads_count(lane < 3);
  out[12] = __syncthreads_and(threadIdx.x < 64) + 2 * __syncthreads_and(lane) + 4 * __syncthreads_or(threadIdx.x == 63);
  out[13] = cg::reduce(cg::tiled_partition<4>(cg::this_thread_block()), lane, cg::plus<unsigned>());
  out[14] = out[15] = 0;
  if (lane >= 20) return;
  out[14] = __ballot_sync(kFullWarp, 1);
  out[15] = __syncthreads_count(1);
}

void test_warp_operations() {
  DeviceArray<unsigned> out(64 * kWarpResults);
  warp_operations<<<1, 64>>>(out);
  auto got = out.host();
  for (unsigned t = 0; t < 64; ++t) {
    unsigned l = t % 32;
    std::vector<unsigned> expected = {(l / 8 * 8 + 5) * 3,
                                      l % 16 < 2 ? l : l - 2,
                                      l < 29 ? l + 3 : l,
                                      l ^ 9,
                                      0x49249249,
                                      5,
                                      15u << l / 4 * 4,
                                      kFullWarp - 1,
                                      492,
                                      l % 2 ? l ^ 2 : 4,
                                      l < 5 ? 31u : 0,
                                      6,
                                      5,
                                      l / 4 * 16 + 6,
                                      l < 20 ? 0xfffffu : 0,
                                      l < 20 ? 40u : 0};
    for (int n = 0; n < kWarpResults; ++n) CHECK(got[t * kWarpResults + n] == expected[n]);
  }
}

__device__ unsigned finished_blocks;
__global__ void last_block_sum(const double* in, int count, volatile double* partials, double* total) {
  extern __shared__ double tile[];
  __shared__ bool is_last;
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  tile[threadIdx.x] = i < count ? in[i] : 0;
  for (int step = blockDim.x / 2; __syncthreads(), step; step /= 2)
    if (threadIdx.x < step) tile[threadIdx.x] += tile[threadIdx.x + step];
  if (threadIdx.x == 0) {
    partials[blockIdx.x] = tile[0];
    __threadfence();
    is_last = atomicInc(&finished_blocks, gridDim.x - 1) == gridDim.x - 1;
  }
  __syncthreads();
  if (!is_last || threadIdx.x) return;
  *total = 0;
  for (int block = 0; block < gridDim.x; ++block) *total += partials[block];
}

struct Tally {
  double sum;
  float float_sum;
  int least, greatest, lock, guarded;
  unsigned bits;
  unsigned long long by_exchange;
};
__global__ void atomics(Tally* tally) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  atomicAdd(&tally->sum, i);
  atomicAdd(&tally->float_sum, 0.5f);
  atomicMin(&tally->least, 10 - i);
  atomicMax(&tally->greatest, i);
  atomicOr(&tally->bits, 1u << i % 20);
  for (unsigned long long seen = 0, old; (old = atomicCAS(&tally->by_exchange, seen, seen + 3)) != seen;) seen = old;
  while (atomicCAS(&tally->lock, 0, 1)) continue;
  int before = *(volatile int*)&tally->guarded;
  __nanosleep(10);
  *(volatile int*)&tally->guarded = before + 1;
  __threadfence();
  atomicExch(&tally->lock, 0);
}

void test_reductions() {
  std::vector<double> values(10000);
  std::iota(values.begin(), values.end(), 1);
  DeviceArray<double> in(values), partials(100), total(1);
  for (int threads : {128, 1024}) {
    last_block_sum<<<(10000 + threads - 1) / threads, threads, threads * sizeof(double)>>>(in, 10000, partials, total);
    CHECK(total.host()[0] == 50005000);
  }
  DeviceArray<Tally> tally(std::vector<Tally>(1));
  atomics<<<4, 50>>>(tally);
  Tally t = tally.host()[0];
  CHECK(t.sum == 19900 && t.float_sum == 100 && t.least == -189 && t.greatest == 199);
  CHECK(t.bits == 0xfffff && t.by_exchange == 600 && t.guarded == 200);
}

__global__ void read_fresh_memory(const float* global, double* out) {
  __shared__ double shared[8];
  if (*global == 0) shared[threadIdx.x] = 0;
  out[0] = *global;
  out[1] = shared[threadIdx.x + 1];
}

void test_poison() {
  DeviceArray<float> fresh(1);
  DeviceArray<double> out(std::vector<double>(2));
  read_fresh_memory<<<1, 1>>>(fresh, out);
  for (double value : out.host()) CHECK(std::isnan(value));
}

int main() {
  test_spaces();
  test_indices_and_vectors();
  test_warp_operations();
  test_reductions();
  test_poison();
  return finish();
}
