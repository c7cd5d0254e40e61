// Lists of diagnostics. Each is also its own text, since programs written for version 0.2 and before read these members
// as strings.
#pragma once

#include "host/diagnostics/diagnostic.hpp"

namespace fugacity {

/// Why one value is missing, or is not to be trusted. Empty if all is well.
class Remark : public std::string {
 public:
  Remark() = default;
  Remark(const Diagnostic& diagnostic) { add(diagnostic); }
  template <class... Values>
  Remark(CheckedCode<sizeof...(Values) + 1> code, const auto& first, const Values&... values)
      : Remark(Diagnostic(code, first, values...)) {}
  /// For a code without arguments.
  Remark(Code code) : Remark(Diagnostic(code, std::vector<Diagnostic::Argument>())) {}
  /// Words from elsewhere, such as a user's table.
  Remark(const std::string& words) : Remark(words.empty() ? Remark() : Remark(Code::quoted, words)) {}
  Remark(const char* words) : Remark(std::string(words)) {}

  [[nodiscard]] const std::vector<Diagnostic>& all() const { return all_; }
  [[nodiscard]] bool is_only(Code code) const { return all_.size() == 1 && all_.front().code == code; }
  /// Diagnostic::at for each.
  [[nodiscard]] Remark at(const std::string& where) const;
  /// Leaves out what the remark says already.
  void add(const Diagnostic& diagnostic);

 private:
  std::vector<Diagnostic> all_;
};

template <class... Values>
Remark remark_if(bool condition, CheckedCode<sizeof...(Values)> code, const Values&... values) {
  return condition ? Diagnostic(code, values...) : Remark();
}

/// All their diagnostics, each once.
Remark joined_remarks(std::initializer_list<Remark> remarks);

/// What a reader must know of an ensemble, a chain, a file or a table.
class Diagnostics : public std::vector<std::string> {
 public:
  Diagnostics() = default;
  /// These two take words from elsewhere, as Remark does.
  Diagnostics(const std::vector<std::string>& sentences);
  void push_back(const std::string& sentence) { add(Remark(sentence)); }

  [[nodiscard]] const std::vector<Diagnostic>& all() const { return all_; }
  /// The first with this code, or null.
  [[nodiscard]] const Diagnostic* find(Code code) const;
  [[nodiscard]] Diagnostics of_severity(Severity severity) const;

  /// Each counts once. One that is there already taints what either does.
  void add(const Remark& remark);
  void add(const Diagnostics& others);

 private:
  std::vector<Diagnostic> all_;
};

/// Tells the user on standard error, unless that has been done since forget_warnings.
void warn(const Remark& remark);
void warn(const Diagnostics& diagnostics);

/// All that `warn` has told since forget_warnings.
Diagnostics given_warnings();
void forget_warnings();

}  // namespace fugacity
