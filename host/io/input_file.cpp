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
}

std::string InputFile::first_bytes(std::size_t count) {
  std::string bytes(std::min<std::uint64_t>(count, size_), '\0');
  read(0, bytes);
  return bytes;
}

void InputFile::read(std::uint64_t offset, std::span<char> bytes) {
  stream_.seekg(static_cast<std::streamoff>(offset));
  if (stream_.read(bytes.data(), std::ssize(bytes))) return;
  throw InputError(stream_.eof() ? "the file ends too early" : std::generic_category().message(errno));
}

}  // namespace fugacity
