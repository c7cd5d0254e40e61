#include <cstdio>

#include "apps/command_line.hpp"

int main(int argc, char** argv) try {
  return fugacity::apps::run_program({argv + 1, argv + argc});
} catch (const std::exception& error) {
  std::fprintf(stderr, "error: %s\n", error.what());
  return 1;
}
