#include "host/io/input_file.hpp"

#include <algorithm>
#include <cerrno>

namespace fugacity {

InputFile::InputFile(const std::filesystem::path& file) {
  std::error_code error;
  size_ = std::filesystem::file_size(file, error);
  if (error == std::errc::not_supported) throw InputError("not a regular file");
  if (error) throw InputError(error.message());
  stream_.open(file, std::ios::binary);
  if (!stream_) throw InputError(std::generic_category().message(errno));
  if (first_bytes(kGzipMagic.size()) != kGzipMagic) return;
  stream_.close();
  gzip_ = std::make_unique<GzipStream>(file);
}

std::string InputFile::first_bytes(std::size_t count) {
  std::string bytes(std::min<std::uint64_t>(count, gzip_ ? count : size_), '\0');
  if (gzip_) {
    bytes.resize(gzip_->read(0, bytes));
  } else {
    read(0, bytes);
  }
  return bytes;
}

void InputFile::read(std::uint64_t offset, std::span<char> bytes) {
  constexpr const char* kTooShort = "the file ends too early";
  if (gzip_) {
    if (gzip_->read(offset, bytes) < bytes.size()) throw InputError(kTooShort);
    return;
  }
  stream_.seekg(static_cast<std::streamoff>(offset));
  if (stream_.read(bytes.data(), std::ssize(bytes))) return;
  throw InputError(stream_.eof() ? kTooShort : std::generic_category().message(errno));
}

}  // namespace fugacity
