// What QCDml asks for and only the user knows, from a TOML file.
#pragma once

#include <filesystem>
#include <map>
#include <string>

namespace fugacity {

class ArchiveMetadata {
 public:
  /// Throws InputError for an unknown key, and for a value that the schemas would not accept.
  explicit ArchiveMetadata(const std::filesystem::path& file);

  [[nodiscard]] bool has(const std::string& key) const { return values_.contains(key); }
  /// Throws InputError that lists those of the keys that are missing, each with its meaning.
  void require(std::initializer_list<std::string> keys) const;
  /// The value of a key that is required, as XML Schema spells it.
  [[nodiscard]] const std::string& at(const std::string& key) const;

 private:
  std::string file_;
  std::map<std::string, std::string> values_;
};

}  // namespace fugacity
