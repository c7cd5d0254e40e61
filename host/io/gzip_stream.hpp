// The content of a gzip file at any offset, in bounded memory.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>

struct gzFile_s;

namespace fugacity {

inline constexpr std::string_view kGzipMagic = "\x1f\x8b\x08";

/// Reading forwards is cheap; a step back decompresses again from the start. Damage throws InputError.
class GzipStream {
 public:
  explicit GzipStream(const std::filesystem::path& file);
  GzipStream(const GzipStream&) = delete;
  GzipStream& operator=(const GzipStream&) = delete;
  ~GzipStream();

  /// The first call decompresses everything, and so verifies gzip's own checksum.
  std::uint64_t size();
  /// Returns the number of bytes read, which is too small only at the end of the content.
  std::size_t read(std::uint64_t offset, std::span<char> bytes);

 private:
  gzFile_s* stream_;
  std::optional<std::uint64_t> size_;
  std::string tail_;  ///< The last bytes, where LIME files have metadata.
};

}  // namespace fugacity
