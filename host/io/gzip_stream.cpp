#include "host/io/gzip_stream.hpp"

#include <zlib.h>

#include <cerrno>

#include "cuda/api/errors.hpp"

namespace fugacity {

GzipStream::GzipStream(const std::filesystem::path& file) : stream_(gzopen(file.c_str(), "rbe")) {
  if (stream_ == nullptr) throw InputError(std::generic_category().message(errno));
}

GzipStream::~GzipStream() { gzclose(stream_); }

std::uint64_t GzipStream::size() {
  constexpr std::size_t kPiece = 1 << 17;
  std::string piece;
  for (std::uint64_t offset = 0; !size_; offset += kPiece) {
    piece.resize(kPiece);
    piece.resize(read(offset, piece));
    if (piece.size() < kPiece) {
      tail_ += piece;
      size_ = offset + piece.size();
    } else {
      tail_.swap(piece);
    }
  }
  return *size_;
}

std::size_t GzipStream::read(std::uint64_t offset, std::span<char> bytes) {
  if (size_ && offset >= *size_) return 0;
  if (size_ && *size_ - offset <= tail_.size()) {
    return tail_.copy(bytes.data(), bytes.size(), tail_.size() - (*size_ - offset));
  }
  const bool is_there = gzseek(stream_, static_cast<z_off_t>(offset), SEEK_SET) >= 0;
  const std::size_t count = is_there ? gzfread(bytes.data(), 1, bytes.size(), stream_) : 0;
  if (count == bytes.size()) return count;
  int status = Z_OK;
  gzerror(stream_, &status);
  if (status == Z_ERRNO) throw InputError(std::generic_category().message(errno));
  if (status == Z_OK) return count;
  throw InputError(status == Z_BUF_ERROR ? "the gzip stream is truncated" : "the gzip stream is damaged");
}

}  // namespace fugacity
