#include "host/parallel/file_traffic.hpp"

#include <algorithm>

#include "cuda/api/memory_needs.hpp"
#include "host/diagnostics/diagnostics.hpp"
#include "host/parallel/ranks.hpp"

namespace fugacity {

FileWriter::~FileWriter() {
  try {
    finish();
  } catch (const std::exception& error) {
    warn({Code::unsaved_result, error.what()});
  }
}

void FileWriter::start(std::function<void()> write) {
  if (!is_in_background_) return write();
  finish();
  writing_ = std::async(std::launch::async, std::move(write));
}

void FileWriter::finish() {
  if (writing_.valid()) writing_.get();
}

std::size_t readers_that_fit(const Extents& extents, double host_bytes) {
  return static_cast<std::size_t>(kShareForFiles * host_bytes / ranks::node_count() / engine_memory(extents));
}

ReadAhead::File ReadAhead::take(std::size_t item, std::size_t ahead) {
  std::unique_lock lock(mutex_);
  auto reading = begun_.extract(item);
  if (!reading) waiting_.erase(std::ranges::find(waiting_, item));
  for (; begun_.size() < ahead && !waiting_.empty(); waiting_.pop_front())
    begun_[waiting_.front()] = std::async(std::launch::async, read_, waiting_.front());
  lock.unlock();
  return reading ? reading.mapped().get() : read_(item);
}

}  // namespace fugacity
