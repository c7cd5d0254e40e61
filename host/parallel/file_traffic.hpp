// Reads and writes files on other threads, so that a GPU need not wait for them.
#pragma once

#include <deque>
#include <functional>
#include <future>
#include <map>
#include <memory>
#include <mutex>

#include "cuda/api/devices.hpp"
#include "host/io/gauge/gauge_file.hpp"

namespace fugacity {

/// Does one write at a time, in order. On a CPU, which has no core to spare, it is done at once. A write that is under
/// way is completed even if an exception destroys this object, which then reports its failure.
class FileWriter {
 public:
  explicit FileWriter(const Device& device) : is_in_background_(device.backend == Backend::cuda) {}
  FileWriter(FileWriter&&) = default;
  ~FileWriter();

  /// `start` and `finish` wait for the write before, and throw its failure.
  void start(std::function<void()> write);
  void finish();

 private:
  bool is_in_background_;
  std::future<void> writing_;
};

/// The share of the free host memory that the ranks of a node may take for files that wait their turn.
inline constexpr double kShareForFiles = 0.25;
/// How many gauge files one rank may read at once, with `host_bytes` of free memory on its node.
std::size_t readers_that_fit(const Extents& extents, double host_bytes);

/// Reads and verifies the next few gauge files ahead of their use. Items are taken once each and roughly in their
/// order, by any threads.
class ReadAhead {
 public:
  using File = std::shared_ptr<const GaugeFile>;

  ReadAhead(std::deque<std::size_t> items, std::function<File(std::size_t item)> read)
      : waiting_(std::move(items)), read_(std::move(read)) {}

  /// The file of an item. Leaves up to `ahead` others under way. Throws what reading this item has thrown.
  File take(std::size_t item, std::size_t ahead);

 private:
  std::mutex mutex_;
  std::deque<std::size_t> waiting_;
  std::function<File(std::size_t)> read_;
  std::map<std::size_t, std::future<File>> begun_;
};

}  // namespace fugacity
