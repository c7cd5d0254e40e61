# Configures and builds in build/.
# shellcheck shell=bash

# The arguments go to CMake. A new build/ holds only what this machine can run; one that exists keeps its choices.
configure() {
  local options=()
  [[ -f build/CMakeCache.txt ]] || options+=(-DFUGACITY_NATIVE_ONLY=ON -DFUGACITY_TESTS=OFF)
  # CMake cannot change the generator of a directory that was configured by hand.
  if grep -qs '^CMAKE_GENERATOR:INTERNAL=Unix Makefiles' build/CMakeCache.txt; then options+=(-G "Unix Makefiles"); fi
  cmake --preset default --log-level=NOTICE "${options[@]}" "$@" && return
  # The cache of a failed configuration would keep this compiler, also in a conda environment.
  [[ -f build/build.ninja || -f build/Makefile ]] || rm -f build/CMakeCache.txt
  offer_conda
  return 1
}

build_target() { cmake --build build --parallel "$(job_count)" --target "$1"; }
