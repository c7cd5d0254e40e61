#include "tests/apps/program.hpp"

#include <fmt/ranges.h>
#include <gmock/gmock.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <thread>

#include "host/io/hash.hpp"
#include "host/io/hdf5/measurement_file.hpp"

namespace fugacity {

Process::Process(const std::filesystem::path& directory, const std::string& command) {
  write_bytes(streams_ / "err", "");
  write_bytes(streams_ / "out", "");
  std::string script =
      fmt::format("cd '{0}' && FUGACITY='{1}' DATA='{2}' && exec >'{3}/out' 2>'{3}/err' && {4}", directory.string(),
                  FUGACITY_PROGRAM, FUGACITY_DATA_DIR, streams_.path().string(), command);
  std::string shell = "bash";
  std::string flag = "-c";
  const std::array<char*, 4> arguments{shell.data(), flag.data(), script.data(), nullptr};
  if (posix_spawnp(&id_, "bash", nullptr, nullptr, arguments.data(), environ) != 0)
    throw std::runtime_error("cannot start bash");
}

void Process::signal(int number) const { kill(id_, number); }

bool Process::wait_for_message(const std::string& text) {
  const auto said = [&] {
    return file_size(streams_ / "err") > 0 && occurrences(read_bytes(streams_ / "err"), text) > 0;
  };
  while (!said()) {
    siginfo_t ended{};
    waitid(P_PID, id_, &ended, WEXITED | WNOHANG | WNOWAIT);
    if (ended.si_pid != 0) return said();
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return true;
}

Outcome Process::finish() {
  int status = 0;
  waitpid(id_, &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status), read_bytes(streams_ / "out"),
          read_bytes(streams_ / "err")};
}

std::string Workplace::command(const std::string& arguments) {
  const bool computes = arguments.starts_with("run") || arguments.starts_with("generate") ||
                        arguments.starts_with("measure") || arguments.starts_with("regress") ||
                        arguments.starts_with("bench");
  const auto lacks = [&](const std::string& option) { return computes && occurrences(arguments, option) == 0; };
  return fmt::format("exec \"$FUGACITY\" {}{}{}", arguments, lacks("--backend") ? " --backend cpu" : "",
                     lacks("--threads") ? " --threads 1" : "");
}

nlohmann::json Workplace::succeed(const std::string& arguments) const {
  const Outcome outcome = attempt(arguments + " --json");
  if (outcome.status != 0)
    throw std::runtime_error(
        fmt::format("{} ended with {}:\n{}{}", arguments, outcome.status, outcome.err, outcome.out));
  return outcome.json();
}

void Workplace::expect_error(const std::string& arguments, int status, const std::string& cause) const {
  const Outcome outcome = attempt(arguments);
  EXPECT_EQ(outcome.status, status) << arguments << "\n" << outcome.err;
  EXPECT_EQ(occurrences(outcome.err, "error: "), 1) << arguments << "\n" << outcome.err;
  EXPECT_THAT(outcome.err, testing::HasSubstr(cause)) << arguments;
}

std::map<std::string, std::string> Workplace::results(const std::string& directory) const {
  std::map<std::string, std::string> found;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(path() / directory)) {
    const std::string name = relative(entry.path(), path() / directory);
    if (name.ends_with(".nersc")) found[name] = fmt::format("{:x}", stable_hash(read_bytes(entry.path())));
    if (!name.ends_with(kMeasurementSuffix)) continue;
    const Measurement measurement = read_measurement(entry.path());
    const auto hashed = [](const auto& row) { return stable_hash(fmt::format("{}", fmt::join(row, " "))); };
    for (const Tier& tier : measurement.tiers) {
      for (const auto& replica : tier.replicas) found[name] += fmt::format("{}; ", fmt::join(replica, " "));
      for (const auto& replica : tier.densities) found[name] += fmt::format("densities {:x}; ", hashed(replica));
    }
    for (const auto& shape : measurement.boxes.value_or(BoxMoments{}).moments)
      found[name] += fmt::format("box {:x}; ", hashed(shape));
  }
  return found;
}

void Workplace::write_tiny_run(const std::string& more) const {
  write_bytes(
      path() / "run.toml",
      "lattice = '4x4x4x4'\nbeta = 2.4\nkappa = 0.11\nthermalize = 2\ntrajectories = 4\nsave_every = 1\nlength = 0.5\n"
      "dilution = 'probe1'\nnoise = 4\nnoise_rest = 2\n" +
          more);
}

int occurrences(const std::string& text, const std::string& part) {
  int count = 0;
  for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

}  // namespace fugacity
