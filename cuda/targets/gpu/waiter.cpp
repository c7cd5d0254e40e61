#include "cuda/targets/gpu/waiter.hpp"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <thread>

#include "cuda/api/control_groups.hpp"
#include "cuda/targets/gpu/status.hpp"

namespace fugacity::gpu {
namespace {

std::atomic<int> waiters = 0;

/// OMP_NUM_THREADS does not count here, since jobs for GPUs often set it to 1.
int allowed_cores() {
  cpu_set_t allowed;
  const int cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                        ? CPU_COUNT(&allowed)
                        : static_cast<int>(std::thread::hardware_concurrency());
  return std::min(cores, control_group_cores().value_or(cores));
}

cudaEvent_t new_alarm() {
  cudaEvent_t event = nullptr;
  check(cudaEventCreateWithFlags(&event, cudaEventBlockingSync | cudaEventDisableTiming), "create an event");
  return event;
}

}  // namespace

Waiter::Waiter() : cores_(allowed_cores()), alarm_(new_alarm(), cudaEventDestroy) { ++waiters; }

Waiter::~Waiter() { --waiters; }

bool Waiter::sleeps() const { return waiters > cores_; }

cudaError_t Waiter::wait_for(cudaStream_t stream) const {
  if (!sleeps()) return cudaStreamSynchronize(stream);
  const cudaError_t status = cudaEventRecord(alarm_.get(), stream);
  return status == cudaSuccess ? cudaEventSynchronize(alarm_.get()) : status;
}

}  // namespace fugacity::gpu
