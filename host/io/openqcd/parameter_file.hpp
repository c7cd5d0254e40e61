// The syntax of openQCD's input files: [sections] of lines with a tag and its values, and comments after #.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace fugacity {

/// As in openQCD, titles and tags are case-sensitive, surplus values are ignored, and a repeated section or tag is an
/// error only if it is read. Every InputError names the file, and the line if there is one.
class OpenQcdSection {
 public:
  [[nodiscard]] bool has(const std::string& tag) const { return lines_.contains(tag); }
  [[nodiscard]] std::vector<std::string> tags() const;
  /// The number of values on the line of this tag.
  [[nodiscard]] std::size_t count(const std::string& tag) const { return line(tag).values.size(); }

  [[nodiscard]] const std::string& word(const std::string& tag, std::size_t index = 0) const;
  [[nodiscard]] double real(const std::string& tag, std::size_t index = 0) const;
  [[nodiscard]] int integer(const std::string& tag, std::size_t index = 0) const;

  /// Throws InputError that quotes the line of `tag`, followed by `problem`.
  [[noreturn]] void reject(const std::string& tag, const std::string& problem) const;

 private:
  friend class OpenQcdParameters;
  struct Line {
    std::size_t number;
    std::vector<std::string> values;
  };
  [[nodiscard]] const Line& line(const std::string& tag) const;

  std::string file_;
  std::string title_;
  std::multimap<std::string, Line> lines_;
};

class OpenQcdParameters {
 public:
  explicit OpenQcdParameters(const std::filesystem::path& file);

  [[nodiscard]] bool has(const std::string& title) const { return sections_.contains(title); }
  [[nodiscard]] std::vector<std::string> titles() const;
  [[nodiscard]] const OpenQcdSection& section(const std::string& title) const;

  /// Throws InputError with the file's name and `problem`.
  [[noreturn]] void reject(const std::string& problem) const;

 private:
  std::string file_;
  std::multimap<std::string, OpenQcdSection> sections_;
};

}  // namespace fugacity
