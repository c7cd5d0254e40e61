// A program with known counts, for the profile and for the builds that cannot run.
#include "tests/emulator/programs/check.cuh"

constexpr int kSize = 4096;

__global__ void axpy(double a, const double* x, double* y) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  y[i] += a * x[i];
}

__global__ void gather(const float* in, float* out) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  out[i] = 3 * in[8 * i];
}

int main() {
  DeviceArray<double> x(std::vector<double>(kSize, 2)), y(std::vector<double>(kSize, 1));
  DeviceArray<float> in(8 * kSize), out(kSize);
  for (int n = 0; n < 3; ++n) axpy<<<kSize / 128, 128>>>(0.5, x, y);
  gather<<<kSize / 64, 64>>>(in, out);
  CHECK(y.host() == std::vector<double>(kSize, 4));
  return finish();
}
