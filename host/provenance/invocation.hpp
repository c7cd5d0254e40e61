// Which program was asked for a result, and in which words.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "host/provenance/inputs.hpp"

namespace fugacity {

struct Invocation {
  /// The words of a command line after "fugacity", or the name of a Python function and its positional arguments.
  std::vector<std::string> words{};
  std::map<std::string, std::string> options{};  ///< The options that were given by name, with _ for -.
  bool is_python = false;
  Inputs inputs{};  ///< The files that the caller has read on behalf of the job, such as a run file.

  /// A command for a shell, or a call for Python, that repeats the job. Empty if there are no words.
  [[nodiscard]] std::string command() const;
};

/// While this exists, the results that its thread writes out name this invocation. The command line and Python set one
/// for each job, and a client of the library may.
class InvocationScope {
 public:
  explicit InvocationScope(Invocation invocation);
  InvocationScope(const InvocationScope&) = delete;
  InvocationScope& operator=(const InvocationScope&) = delete;
  ~InvocationScope();

 private:
  Invocation outer_;
};

/// That of the innermost InvocationScope, or else an empty one.
const Invocation& current_invocation();

/// Adds a file to the inputs of the current invocation, with the checksum that it has now.
void note_input(std::string role, const std::filesystem::path& file);

/// Shortens each absolute path in a word, such as --weights=/home/me/a.dat, to ".../" and its last name. A report goes
/// to others, who need not learn the names of its author's directories.
std::string without_directories(std::string word);

}  // namespace fugacity
