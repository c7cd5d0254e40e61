// The KEY = value lines between BEGIN_HEADER and END_HEADER.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "host/io/gauge/gauge_format.hpp"

namespace fugacity {

/// Keys and values are turned to upper case. A key with an empty value counts as absent.
/// A value that is malformed, or given twice in different ways, throws InputError when it is asked for.
class NerscHeader {
 public:
  /// Parses the header in the first bytes of a file.
  explicit NerscHeader(std::string_view bytes);

  /// The bytes of the header, after which the links begin.
  [[nodiscard]] std::size_t size() const { return size_; }

  [[nodiscard]] std::optional<std::string> text(const std::string& key) const;
  [[nodiscard]] std::optional<std::int64_t> integer(const std::string& key) const;
  [[nodiscard]] std::optional<std::uint64_t> hexadecimal(const std::string& key) const;
  [[nodiscard]] std::optional<StatedValue> real(const std::string& key) const;

  /// Throws InputError that quotes the line of `key`, followed by `problem`.
  [[noreturn]] void reject(const std::string& key, std::string_view problem) const;

 private:
  std::multimap<std::string, std::string> values_;
  std::size_t size_ = 0;
};

}  // namespace fugacity
