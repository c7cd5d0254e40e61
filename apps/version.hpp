// What `fugacity --version` prints.
#pragma once

#include <string>

namespace fugacity::apps {

/// The version, and then a line each for commit, compiler, CUDA and vector instructions.
std::string version_report();

}  // namespace fugacity::apps
