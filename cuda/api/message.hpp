// Builds error messages in code that nvcc compiles, which cannot compile fmt 9 as C++20.
#pragma once

#include <sstream>
#include <string>

namespace fugacity {

template <class... Parts>
std::string message(const Parts&... parts) {
  std::ostringstream text;
  (text << ... << parts);
  return text.str();
}

}  // namespace fugacity
