// What is wrong with a field, a chain or a measurement, in a form that travels with it. docs/doubts.md lists the codes.
#pragma once

#include <map>
#include <string>

namespace fugacity {

/// From a code, such as "loose_tolerance", to a sentence without its full stop.
using Doubts = std::map<std::string, std::string>;

}  // namespace fugacity
