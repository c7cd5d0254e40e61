name: Lint and tests

on:
  push:
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  # The sources follow the clang-format and clang-tidy of Debian 12.
  lint:
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 45
    steps:
      - run: apt-get update -q && apt-get install -q -y git ca-certificates
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$PWD" && scripts/lint

  tests:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: scripts/test -DFUGACITY_WERROR=ON -DFUGACITY_NATIVE_ONLY=OFF
      - run: ctest --preset default --parallel "$(nproc)" --label-regex long
      - run: scripts/check-python
      - run: scripts/check-links
      - run: scripts/check-examples
      - run: scripts/manual-tables --check build/bin/fugacity

  emulated-gpu:
    runs-on: ubuntu-latest
    container: nvidia/cuda:13.0.1-devel-ubuntu24.04
    timeout-minutes: 60
    steps:
      - run: apt-get update -q && apt-get install -q -y git python3
      - uses: actions/checkout@v4
      - run: scripts/test-gpu -DFUGACITY_WERROR=ON
      - run: scripts/check-gpu-counts build/bin/fugacity
      - run: tests/emulator/selftest
