// Streams, events and graph capture.
//
// Work runs as late as CUDA allows: when the host waits for it, or for work that depends on
// it. A missing synchronisation therefore gives stale data every time instead of rarely.
#pragma once
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <thread>
#include <vector>

#include "tests/emulator/runtime/core.hpp"

namespace vgpu {

struct Stream;
using Task = std::function<void()>;

// The point at which a stream has completed `count` operations.
struct Mark {
  std::shared_ptr<Stream> stream;
  u64 count = 0;
};

struct Graph {
  std::vector<Task> tasks;                       // in an order that respects the dependencies
  std::vector<std::shared_ptr<void>> resources;  // released with the last copy of the graph
};

struct Capture {
  struct Node {
    Task task;
    std::vector<size_t> after;
  };
  Stream* origin;
  cudaStreamCaptureMode mode;
  std::thread::id thread;
  bool is_invalidated = false, is_ended = false;
  std::vector<Node> nodes = {};
  std::vector<std::shared_ptr<void>> resources = {};
};

struct Stream : std::enable_shared_from_this<Stream> {
  struct Operation {
    Task task;
    std::vector<Mark> after;
    u64 serial;
  };
  int device = 0;
  unsigned flags = 0;
  u64 submitted = 0, completed = 0, last_queried = 0;
  bool is_legacy = false, is_destroyed = false;
  std::deque<Operation> queue;
  std::shared_ptr<Capture> capture;
  std::vector<size_t> frontier;  // the captured nodes that the next one follows

  Mark end() { return {shared_from_this(), submitted}; }
};

// Maps opaque API handles to objects. Handles are never reused, so a stale one is recognised.
template <class Handle, class Object>
class HandleTable {
 public:
  explicit HandleTable(const char* noun) : noun_(noun) {}
  Handle add(std::shared_ptr<Object> object) {
    return objects_.emplace(std::bit_cast<Handle>(next_ += 16), std::move(object)).first->first;
  }
  const std::shared_ptr<Object>& at(Handle handle) const {
    auto entry = objects_.find(handle);
    if (entry == objects_.end())
      fail(cudaErrorInvalidResourceHandle, "%s %p was destroyed or never created", noun_, static_cast<void*>(handle));
    return entry->second;
  }
  void remove(Handle handle) {
    at(handle);
    objects_.erase(handle);
  }

 private:
  const char* noun_;
  u64 next_ = 0x10000;
  std::map<Handle, std::shared_ptr<Object>> objects_;
};

cudaStream_t create_stream(unsigned flags);
void destroy_stream(cudaStream_t handle);
Stream& find_stream(cudaStream_t handle);

void submit(Stream& stream, Task task, std::vector<Mark> after = {});  // a capturing stream records the task instead
bool is_reached(const Mark& mark);
void run_until(const Mark& mark);

// Host waits; they fail if the device has a sticky error.
void synchronize(Stream& stream);
void synchronize_device(int ordinal);
void finish_device_work(int ordinal);
void finish_all_work();

void begin_capture(Stream& stream, cudaStreamCaptureMode mode);
Graph end_capture(Stream& stream);
void join_capture(Stream& stream, const std::shared_ptr<Capture>& capture, const std::vector<size_t>& frontier);
void forbid_during_capture();  // for calls such as cudaMalloc that a capture cannot record
[[noreturn]] void invalidate(Capture& capture, cudaError_t code, const char* reason);

}  // namespace vgpu
