// The algorithms of Thrust and CUB.
#include <thrust/device_vector.h>
#include <thrust/gather.h>
#include <thrust/host_vector.h>
#include <thrust/scan.h>
#include <thrust/sequence.h>

#include <cub/block/block_reduce.cuh>
#include <cub/warp/warp_reduce.cuh>

#include "tests/emulator/programs/check.cuh"

constexpr int kSize = 100003;
constexpr double kSum = 0.5 * kSize * (kSize - 1);

struct Square {
  __host__ __device__ double operator()(double x) const { return x * x; }
};

void test_thrust() {
  thrust::device_vector<double> x(kSize), y(kSize);
  thrust::device_vector<int> backwards(kSize);
  thrust::sequence(x.begin(), x.end());
  thrust::sequence(backwards.begin(), backwards.end(), kSize - 1, -1);
  thrust::fill(y.begin(), y.end(), 2.0);
  CHECK(thrust::reduce(y.begin(), y.end()) == 2 * kSize);
  thrust::transform(x.begin(), x.end(), y.begin(), Square{});
  thrust::host_vector<double> squares = y;
  for (int i = 0; i < kSize; ++i) CHECK(squares[i] == double(i) * i);
  thrust::gather(backwards.begin(), backwards.end(), x.begin(), y.begin());
  CHECK(y[77] == kSize - 78);
  thrust::inclusive_scan(x.begin(), x.end(), y.begin());
  CHECK(y[kSize - 1] == kSum && y[50000] == 25000.0 * 50001);
}

__global__ void block_and_warp_sums(double* blocks, int* warps) {
  __shared__ cub::BlockReduce<double, 96>::TempStorage block_storage;
  __shared__ cub::WarpReduce<int>::TempStorage warp_storage[3];
  double block_sum = cub::BlockReduce<double, 96>(block_storage).Sum(threadIdx.x + blockIdx.x);
  int warp_sum = cub::WarpReduce<int>(warp_storage[threadIdx.x / 32]).Sum(threadIdx.x);
  if (threadIdx.x == 0) blocks[blockIdx.x] = block_sum;
  if (threadIdx.x % 32 == 0) warps[threadIdx.x / 32] = warp_sum;
}

void test_cub() {
  DeviceArray<double> out(3);
  DeviceArray<int> warps(3);
  block_and_warp_sums<<<3, 96>>>(out, warps);
  CHECK(out.host() == std::vector<double>{4560, 4656, 4752});
  CHECK(warps.host() == std::vector<int>{496, 1520, 2544});
}

int main() {
  test_thrust();
  test_cub();
  return finish();
}
