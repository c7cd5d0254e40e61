// Says each finding once, with the rows of a table that it concerns.
#pragma once

#include <string>
#include <vector>

namespace fugacity {

struct Finding {
  std::string text;  ///< Where the rows differ in a number, it has their range.
  std::string rows;  ///< Such as "1-4, 7".
};

class Findings {
 public:
  void add(int row, const std::string& text);
  /// In the order of their first appearance.
  [[nodiscard]] std::vector<Finding> merged() const;

 private:
  /// Texts that differ only in numbers and quoted names.
  struct Kind {
    std::vector<std::string> words;               ///< Around those.
    std::vector<std::vector<std::string>> slots;  ///< What each text has between them.
    std::vector<int> rows;
  };
  std::vector<Kind> kinds_;
};

}  // namespace fugacity
