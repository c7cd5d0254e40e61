# Configures and builds in build/.
# shellcheck shell=bash

# Prints the path of an nvcc that can build the GPU engine. Otherwise prints why there is none, and fails.
find_usable_nvcc() (
  nvcc=${CUDACXX:-$(command -v nvcc || echo "${CUDA_HOME:-/usr/local/cuda}/bin/nvcc")}
  if ! nvcc=$(command -v "$nvcc"); then
    echo "no CUDA toolkit was found"
    return 1
  fi
  release=$("$nvcc" --version 2>&1 | sed -n 's/.*release \([0-9]*\).*/\1/p')
  if ((${release:-0} < 12)); then
    echo "$nvcc is of CUDA ${release:-unknown}, and 12 or later is needed"
    return 1
  fi
  scratch=$(mktemp -d)
  trap 'rm -rf "$scratch"' EXIT
  if ! output=$("$nvcc" -std=c++20 -arch=compute_80 ${CUDAHOSTCXX:+-ccbin "$CUDAHOSTCXX"} \
    -c scripts/lib/toolkit_probe.cu -o "$scratch/probe.o" 2>&1); then
    echo "$nvcc fails on a trial file (CUDAHOSTCXX chooses its host compiler): $(grep -m1 -iE 'error|fatal' <<<"$output")"
    return 1
  fi
  echo "$nvcc"
)

# The arguments go to CMake.
configure() {
  local options=() nvcc
  if [[ $* != *-DFUGACITY_CUDA[=:]* ]]; then
    if nvcc=$(find_usable_nvcc); then
      say "Building for the CPU, and for GPUs with $nvcc"
      options+=(-DFUGACITY_CUDA=ON "-DCMAKE_CUDA_COMPILER=$nvcc")
    else
      say "Building for the CPU only: $nvcc"
      options+=(-DFUGACITY_CUDA=OFF)
    fi
  fi
  # CMake cannot change the generator of a directory that was configured by hand.
  if grep -qs '^CMAKE_GENERATOR:INTERNAL=Unix Makefiles' build/CMakeCache.txt; then options+=(-G "Unix Makefiles"); fi
  cmake --preset default --log-level=WARNING "${options[@]}" "$@"
}

build_target() { cmake --build build --parallel "$(job_count)" --target "$1"; }
