// Runs the built program as a user does.
#pragma once

#include <sys/types.h>

#include <map>
#include <nlohmann/json.hpp>
#include <string>

#include "tests/support/scratch_directory.hpp"

namespace fugacity {

/// The launcher, for ranks that talk over the loopback interface only. Open MPI's plug-ins leak memory.
inline const std::string kLauncher =
    "OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_pml=ob1 "
    "OMPI_MCA_btl=self,tcp OMPI_MCA_btl_tcp_if_include=lo OMPI_MCA_oob_tcp_if_include=lo "
    "OMPI_MCA_plm=isolated ASAN_OPTIONS=detect_leaks=0 " FUGACITY_MPIEXEC;

struct Outcome {
  int status = 0;  ///< Negative for death by a signal.
  std::string out;
  std::string err;
  /// The result without its provenance, which names the command, so that the results of two commands can be compared.
  [[nodiscard]] nlohmann::json json() const {
    nlohmann::json result = nlohmann::json::parse(out);
    result.erase("provenance");
    return result;
  }
};

/// A shell command under way in `directory`, where $FUGACITY is the program and $DATA the shipped data.
class Process {
 public:
  Process(const std::filesystem::path& directory, const std::string& command);
  void signal(int number) const;
  /// Returns false if the process ends first.
  bool wait_for_message(const std::string& text);
  Outcome finish();

 private:
  ScratchDirectory streams_;
  pid_t id_;
};

/// A scratch directory to run commands in.
class Workplace : public ScratchDirectory {
 public:
  /// The program on one CPU thread, unless the arguments choose otherwise.
  [[nodiscard]] static std::string command(const std::string& arguments);
  [[nodiscard]] Outcome shell(const std::string& command) const { return Process(path(), command).finish(); }
  [[nodiscard]] Outcome attempt(const std::string& arguments) const { return shell(command(arguments)); }
  /// Adds --json, and throws unless the program succeeds.
  nlohmann::json succeed(const std::string& arguments) const;  // NOLINT(modernize-use-nodiscard)
  /// Expects this status, and one error message that contains `cause`.
  void expect_error(const std::string& arguments, int status, const std::string& cause) const;

  /// Every field, trace and density below the directory, exactly, by relative path. Timings are left out.
  [[nodiscard]] std::map<std::string, std::string> results(const std::string& directory) const;
  /// Writes run.toml: a very short run on 4x4x4x4, followed by `more`.
  void write_tiny_run(const std::string& more = "") const;
};

int occurrences(const std::string& text, const std::string& part);

}  // namespace fugacity
