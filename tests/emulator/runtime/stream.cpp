#include "tests/emulator/runtime/stream.hpp"

#include <signal.h>
#include <unistd.h>

#include <algorithm>

#include "tests/emulator/runtime/profiler.hpp"

namespace vgpu {
namespace {

constexpr size_t kQueueDepth = 1024;
constexpr unsigned kIdleSeconds = 2;

struct Streams {
  HandleTable<cudaStream_t, Stream> handles{"stream"};
  std::vector<std::shared_ptr<Stream>> all;
  std::shared_ptr<Stream> legacy[kMaxDevices];
  u64 serial = 0;
  pid_t owner = 0;
};
Streams& streams = *new Streams;

std::shared_ptr<Stream> new_stream() {
  std::erase_if(streams.all, [](const auto& stream) { return stream->is_destroyed && stream->queue.empty(); });
  auto stream = std::make_shared<Stream>();
  stream->device = current_device();
  return streams.all.emplace_back(stream);
}

// The legacy default stream and the blocking streams of its device wait for each other.
std::vector<Mark> implicit_dependencies(const Stream& stream) {
  std::vector<Mark> marks;
  if (stream.flags & cudaStreamNonBlocking) return marks;
  for (const auto& other : streams.all) {
    if (other->device != stream.device || other->is_legacy == stream.is_legacy || other->flags & cudaStreamNonBlocking)
      continue;
    if (other->capture)
      invalidate(*other->capture, cudaErrorStreamCaptureImplicit,
                 "the legacy stream is used while a blocking stream captures");
    if (!other->queue.empty()) marks.push_back(other->end());
  }
  return marks;
}

// The stream with the newest work goes first, which is the order that exposes a consumer
// that does not wait for its producer.
template <class Filter>
void finish_work(Filter is_selected) {
  std::vector<Mark> marks;
  for (const auto& stream : streams.all)
    if (!stream->queue.empty() && is_selected(*stream)) marks.push_back(stream->end());
  std::sort(marks.begin(), marks.end(),
            [](const Mark& a, const Mark& b) { return a.stream->queue.back().serial > b.stream->queue.back().serial; });
  for (const Mark& mark : marks) run_until(mark);
}

// A host that polls mapped memory makes no API call, so idle work must start by itself.
void run_work_when_idle() {
  sigset_t asynchronous;
  sigfillset(&asynchronous);
  sigdelset(&asynchronous, SIGSEGV);
  pthread_sigmask(SIG_BLOCK, &asynchronous, nullptr);
  for (u64 seen = 0;;) {
    sleep(kIdleSeconds);
    std::unique_lock guard(runtime_lock(), std::try_to_lock);
    if (!guard) continue;
    if (seen == api_call_count()) finish_all_work();
    seen = api_call_count();
  }
}

// Orders the pending nodes and their ancestors. Later branches go first, which exposes a missing dependency.
std::vector<Task> schedule(Capture& capture, std::vector<size_t> pending) {
  enum class State : char { unseen, expanded, placed };
  std::vector<State> states(capture.nodes.size(), State::unseen);
  std::vector<Task> tasks;
  while (!pending.empty()) {
    size_t index = pending.back();
    Capture::Node& node = capture.nodes[index];
    if (states[index] == State::unseen) {
      states[index] = State::expanded;
      pending.insert(pending.end(), node.after.begin(), node.after.end());
      continue;
    }
    if (states[index] == State::expanded) tasks.push_back(std::move(node.task));
    states[index] = State::placed;
    pending.pop_back();
  }
  return tasks;
}

}  // namespace

cudaStream_t create_stream(unsigned flags) {
  if (flags & ~cudaStreamNonBlocking) fail(cudaErrorInvalidValue, "unknown stream flags %#x", flags);
  auto stream = new_stream();
  stream->flags = flags;
  return streams.handles.add(stream);
}

void destroy_stream(cudaStream_t handle) {
  Stream& stream = *streams.handles.at(handle);
  if (stream.capture && stream.capture->origin == &stream) end_capture(stream);
  stream.is_destroyed = true;
  streams.handles.remove(handle);
}

Stream& find_stream(cudaStream_t handle) {
  if (handle == cudaStreamPerThread) fatal("unsupported stream cudaStreamPerThread");
  if (handle && handle != cudaStreamLegacy) return *streams.handles.at(handle);
  int ordinal = current_device();
  if (!streams.legacy[ordinal]) (streams.legacy[ordinal] = new_stream())->is_legacy = true;
  return *streams.legacy[ordinal];
}

void submit(Stream& stream, Task task, std::vector<Mark> after) {
  require_healthy(stream.device);
  if (Capture* capture = stream.capture.get()) {
    if (capture->is_invalidated) fail(cudaErrorStreamCaptureInvalidated, "an earlier error invalidated the capture");
    capture->nodes.push_back({std::move(task), stream.frontier});
    stream.frontier = {capture->nodes.size() - 1};
    return;
  }
  if (!streams.owner) {
    streams.owner = getpid();
    std::thread(run_work_when_idle).detach();
  }
  for (Mark& mark : implicit_dependencies(stream)) after.push_back(std::move(mark));
  stream.queue.push_back({std::move(task), std::move(after), ++streams.serial});
  ++stream.submitted;
  if (settings().eager) run_until(stream.end());
  if (stream.queue.size() > kQueueDepth) run_until({stream.shared_from_this(), stream.completed + 1});
}

bool is_reached(const Mark& mark) { return !mark.stream || mark.stream->completed >= mark.count; }

void run_until(const Mark& mark) {
  while (!is_reached(mark)) {
    Stream& stream = *mark.stream;
    Stream::Operation operation = std::move(stream.queue.front());
    stream.queue.pop_front();
    for (const Mark& dependency : operation.after) run_until(dependency);
    if (operation.task && !device(stream.device).sticky_error) operation.task();
    ++stream.completed;
  }
}

void synchronize(Stream& stream) {
  if (stream.capture)
    invalidate(*stream.capture, cudaErrorStreamCaptureUnsupported, "the host waits for a capturing stream");
  ++totals.host_synchronisations;
  if (stream.is_legacy)
    for (const Mark& mark : implicit_dependencies(stream)) run_until(mark);
  run_until(stream.end());
  require_healthy(stream.device);
}

void synchronize_device(int ordinal) {
  for (const auto& stream : streams.all)
    if (stream->capture && stream->device == ordinal)
      invalidate(*stream->capture, cudaErrorStreamCaptureUnsupported,
                 "the host waits for a device with a capturing stream");
  ++totals.host_synchronisations;
  finish_device_work(ordinal);
  require_healthy(ordinal);
}

void finish_device_work(int ordinal) {
  finish_work([&](const Stream& stream) { return stream.device == ordinal; });
}

void finish_all_work() {
  if (streams.owner == getpid()) finish_work([](const Stream&) { return true; });
}

void begin_capture(Stream& stream, cudaStreamCaptureMode mode) {
  if (stream.is_legacy) fail(cudaErrorStreamCaptureUnsupported, "the legacy default stream cannot be captured");
  if (stream.capture) fail(cudaErrorIllegalState, "the stream is capturing already");
  stream.capture = std::make_shared<Capture>(Capture{&stream, mode, std::this_thread::get_id()});
  stream.frontier.clear();
}

Graph end_capture(Stream& stream) {
  std::shared_ptr<Capture> capture = stream.capture;
  if (!capture) fail(cudaErrorIllegalState, "the stream is not capturing");
  if (capture->origin != &stream)
    invalidate(*capture, cudaErrorStreamCaptureUnmatched, "the capture began in another stream");
  if (capture->mode != cudaStreamCaptureModeRelaxed && capture->thread != std::this_thread::get_id())
    invalidate(*capture, cudaErrorStreamCaptureWrongThread, "the capture began in another thread");
  capture->is_ended = true;
  for (const auto& member : streams.all)
    if (member->capture == capture) member->capture.reset();
  if (capture->is_invalidated) fail(cudaErrorStreamCaptureInvalidated, "an earlier error invalidated the capture");
  Graph graph{schedule(*capture, stream.frontier), std::move(capture->resources)};
  if (graph.tasks.size() != capture->nodes.size())
    fail(cudaErrorStreamCaptureUnjoined, "a forked stream was not joined back to the capturing stream");
  return graph;
}

void join_capture(Stream& stream, const std::shared_ptr<Capture>& capture, const std::vector<size_t>& frontier) {
  if (stream.is_legacy)
    invalidate(*capture, cudaErrorStreamCaptureImplicit, "the legacy stream waits for a captured event");
  if (stream.capture && stream.capture != capture)
    invalidate(*stream.capture, cudaErrorStreamCaptureMerge, "the event belongs to another capture");
  if (!stream.capture) stream.frontier.clear();
  stream.capture = capture;
  std::vector<size_t> merged;
  std::set_union(frontier.begin(), frontier.end(), stream.frontier.begin(), stream.frontier.end(),
                 std::back_inserter(merged));
  stream.frontier = merged;
}

void forbid_during_capture() {
  for (const auto& stream : streams.all) {
    Capture* capture = stream->capture.get();
    if (!capture || capture->mode == cudaStreamCaptureModeRelaxed) continue;
    if (capture->mode == cudaStreamCaptureModeGlobal || capture->thread == std::this_thread::get_id())
      invalidate(*capture, cudaErrorStreamCaptureUnsupported, "this call is not allowed during a stream capture");
  }
}

void invalidate(Capture& capture, cudaError_t code, const char* reason) {
  capture.is_invalidated = true;
  fail(code, "%s", reason);
}

}  // namespace vgpu
