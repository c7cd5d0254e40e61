// Options that several subcommands share.
#pragma once

#include <filesystem>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

#include "apps/command.hpp"
#include "host/parallel/team.hpp"
#include "host/settings/settings.hpp"

namespace fugacity::apps {

/// Declares a flag for each parameter in `scope`, or for the named ones. What the user gives goes into `flags`.
void add_parameters(CLI::App& command, Scope scope, Assignments& flags);
void add_parameters(CLI::App& command, std::initializer_list<std::string_view> names, Assignments& flags);

/// --backend, --gpus and --threads.
struct DeviceOptions {
  std::string backend = "auto";
  std::string gpus = "all";
  int threads = 0;

  void add_to(CLI::App& command);
  [[nodiscard]] DeviceRequest request() const;
  /// The first of the chosen devices, announced, for commands that use only one.
  [[nodiscard]] Device one_device() const;
};

/// Warns of a K that looks like a slip.
void question_kappa(const Settings& settings);
/// Warns of each tolerance that is too loose.
void question_tolerances(const Settings& settings);

/// Warns of each setting that has no effect.
void question_idle_settings(std::span<const Settings> ensembles, const Assignments& flags);

/// The options of the long commands that fill a directory.
struct CampaignOptions {
  Assignments flags;
  DeviceOptions devices;
  std::filesystem::path output;
  std::string shard = "0/1";
  std::string max_time;
  int chains_per_gpu = 0;  ///< 0 for as many as suit each.

  void add_to(CLI::App& command, Scope scope);
  /// Questions loose tolerances among the flags, arranges to stop on signals and at the time limit, joins the other
  /// ranks, and chooses the devices.
  [[nodiscard]] Team begin() const;
};

/// Marks the output of a job that was stopped before its end.
void note_completion(Output& output, bool finished);

}  // namespace fugacity::apps
