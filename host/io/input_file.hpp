// A regular file that is open for reading. A gzip file stands for its content.
#pragma once

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <memory>
#include <span>
#include <string>

#include "cuda/api/errors.hpp"
#include "host/io/gzip_stream.hpp"

namespace fugacity {

/// Failures are InputErrors that give the cause alone; with_input_file adds the name.
class InputFile {
 public:
  explicit InputFile(const std::filesystem::path& file);

  [[nodiscard]] std::uint64_t size() const { return gzip_ ? gzip_->size() : size_; }
  [[nodiscard]] bool is_compressed() const { return gzip_ != nullptr; }
  /// The first `count` bytes, or all if there are fewer.
  std::string first_bytes(std::size_t count);
  /// Fills the whole of `bytes`.
  void read(std::uint64_t offset, std::span<char> bytes);

 private:
  std::ifstream stream_;
  std::uint64_t size_ = 0;
  std::unique_ptr<GzipStream> gzip_;
};

/// Returns use(InputFile&), and puts the file's name in front of any InputError.
template <class Use>
auto with_input_file(const std::filesystem::path& file, const Use& use) {
  try {
    InputFile input(file);
    return use(input);
  } catch (const InputError& error) {
    throw InputError(file.string() + ": " + error.what());
  }
}

}  // namespace fugacity
