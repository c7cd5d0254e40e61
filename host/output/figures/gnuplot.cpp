#include "host/output/figures/gnuplot.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <string>
#include <vector>

namespace fugacity {

Drawing run_gnuplot(const std::filesystem::path& script) { return run_gnuplot(std::span(&script, 1)); }

Drawing run_gnuplot(std::span<const std::filesystem::path> scripts) {
  constexpr int kCommandNotFound = 127;
  // The shell only sets directory and environment. The paths reach it as arguments, never as part of the command.
  constexpr const char* kCommand = R"(unset GNUTERM GNUPLOT_LIB; export LC_ALL=C
      cd "$1" && shift && exec gnuplot --default-settings "$@" </dev/null >/dev/null 2>&1)";
  std::vector<std::string> words{"sh", "-c", kCommand, "sh", std::filesystem::absolute(scripts.front()).parent_path()};
  for (const std::filesystem::path& script : scripts) words.push_back("." / script.filename());
  std::vector<char*> arguments(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();
  pid_t child = 0;
  if (posix_spawn(&child, "/bin/sh", nullptr, nullptr, arguments.data(), environ) != 0) return Drawing::failed;
  int status = 0;
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) return Drawing::failed;
  }
  if (WIFEXITED(status) && WEXITSTATUS(status) == kCommandNotFound) return Drawing::no_gnuplot;
  return status == 0 ? Drawing::done : Drawing::failed;
}

}  // namespace fugacity
