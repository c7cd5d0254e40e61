// Turns the library's options into flags.
#pragma once

#include "apps/command.hpp"
#include "host/campaign/jobs/job.hpp"

namespace fugacity::apps {

/// Declares a flag for each option, or for the named ones.
void add_options(CLI::App& command, const Options& options, std::initializer_list<std::string_view> names = {});

/// Declares a flag for each named setting. What the user gives goes into `flags`.
void add_parameters(CLI::App& command, std::initializer_list<std::string_view> names, Assignments& flags);

/// Declares the argument DIR: the measurements that an analysis reads.
void add_measurements(CLI::App& command, std::vector<std::filesystem::path>& paths);

/// Chooses the devices, and announces and returns the first, for commands that use only one.
Device one_device(const DeviceRequest& request);

/// Lets signals stop the job where nothing is lost. The command then fails, unless the job has finished.
Output stoppable(const std::function<JsonAndText()>& job);

}  // namespace fugacity::apps
