# The Debian packages that fugacity needs, each with what to look for on another system.
# shellcheck shell=bash

build_packages() {
  cat <<'END'
g++                  C and C++20 compilers with OpenMP (GCC 11 or Clang 14, or later), and GNU binutils
cmake                CMake 3.22 or later
ninja-build          Ninja
libhdf5-dev          HDF5 1.10.7 or later
libfmt-dev           fmt 9 or later
libeigen3-dev        Eigen 3.4 or later
libboost-dev         Boost.Math (headers only)
gnuplot-nox          gnuplot 5, which draws the figures of a report
libcli11-dev         CLI11
nlohmann-json3-dev   nlohmann/json
libtomlplusplus-dev  toml++
libxxhash-dev        xxHash (headers only)
zlib1g-dev           zlib
END
}

test_packages() {
  cat <<'END'
libgtest-dev         GoogleTest
libgmock-dev         GoogleMock
librapidcheck-dev    RapidCheck
END
}

# Optional: with them the build supports mpirun.
mpi_packages() { echo "libopenmpi-dev       Open MPI"; }

lint_packages() {
  cat <<'END'
git                  Git
jq                   jq
clang                Clang
libomp-dev           Clang's OpenMP headers
clang-format         clang-format (the sources follow version 14)
clang-tidy           clang-tidy (the sources follow version 14)
shellcheck           ShellCheck
END
}

fuzz_packages() {
  cat <<'END'
clang                Clang
libclang-rt-dev      libFuzzer and the sanitizers
END
}

packaging_packages() {
  cat <<'END'
git                  Git
dpkg-dev             dpkg-shlibdeps
file                 file
qemu-user            QEMU's user mode
mmdebstrap           mmdebstrap, which makes bare Debian roots
END
}

gcc11_packages() { echo "g++-11               GCC 11"; }
aarch64_packages() { echo "g++-aarch64-linux-gnu  GCC for aarch64"; }

python_packages() {
  cat <<'END'
python3-venv         Python 3 with venv
python3-dev          Python's headers
pybind11-dev         pybind11
python3-h5py         h5py, for the test of the manual's example
END
}

# Programs and modules from PyPI that check the Python code.
python_tools=$PWD/.cache/python-tools/bin
require_python_tools() {
  [[ ! -x $python_tools/pytest ]] || return 0
  python3 -m venv "${python_tools%/bin}"
  "$python_tools/pip" install --quiet --no-compile ruff mypy h5py numpy pandas pandas-stubs pyerrors pytest
}

offer_conda() {
  say "Without root, conda-forge has all that is needed. With micromamba, mamba or conda:"
  printf '      %s\n' "micromamba create -f environment.yml" "micromamba activate fugacity" "$0" >&2
}

# Whether the active conda environment is one like that of environment.yml.
is_conda_build() { [[ -x ${CONDA_PREFIX:-/none}/bin/cmake && -f $CONDA_PREFIX/include/CLI/CLI.hpp ]]; }

# Takes the names of the lists above. Installs what is missing, and calls apt only then. If it cannot install, the script
# goes on, since the packages may come from elsewhere, such as a cluster's modules.
require_packages() {
  local list package needs missing=()
  if is_conda_build; then
    say "Using the conda environment $CONDA_PREFIX, and installing nothing"
    return
  fi
  needs=$(for list in "$@"; do "$list"; done)
  if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
    say "This system has no apt, so nothing is installed. These must be present (Debian's name comes first):"
    echo "$needs" >&2
    offer_conda
    return
  fi

  while read -r package _; do
    # A package can be listed once for each architecture.
    if ! grep -qx installed < <(dpkg-query -W -f='${db:Status-Status}\n' "$package" 2>/dev/null); then
      missing+=("$package")
    fi
  done <<<"$needs"
  ((${#missing[@]} > 0)) || return 0

  local as_root=(env DEBIAN_FRONTEND=noninteractive)
  if [[ $(id -u) != 0 ]]; then
    # Only members of an administrators' group are asked for a password, since sudo reports all others.
    if ! command -v sudo >/dev/null || ! { sudo -n true 2>/dev/null || { id -nG | grep -qwE 'sudo|wheel|admin' && sudo -v; }; }; then
      say "Without root these packages cannot be installed: ${missing[*]}. Going on, in case they come from elsewhere."
      offer_conda
      return
    fi
    as_root=(sudo "${as_root[@]}")
  fi
  say "Installing the missing Debian packages: ${missing[*]}"
  # One broken source fails the update, although the others may have all that we need.
  "${as_root[@]}" apt-get update -q || say "apt-get update failed; trying with the lists at hand"
  "${as_root[@]}" apt-get install -q -y --no-install-recommends "${missing[@]}" && return
  offer_conda
  fail "could not install ${missing[*]}"
}
