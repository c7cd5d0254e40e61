name: Nightly regression, other platforms and packages

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  regress:
    # To check GPUs too, set the repository variable GPU_RUNNER to the label of a self-hosted runner.
    runs-on: ${{ vars.GPU_RUNNER || 'ubuntu-latest' }}
    timeout-minutes: 60
    env:
      FUGACITY_REQUIRE_GPU: ${{ vars.GPU_RUNNER }}
    steps:
      - uses: actions/checkout@v4
      - run: scripts/nightly
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: regression-results
          path: build/nightly/

  platforms:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        platform: [conda, gcc11, clang, cuda12]
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
      - run: scripts/check-platforms ${{ matrix.platform }}

  aarch64:
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 90
    steps:
      - run: apt-get update -q && apt-get install -q -y git ca-certificates
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory '*' && scripts/check-platforms aarch64

  packages:
    runs-on: ubuntu-latest
    container:
      image: nvidia/cuda:13.0.1-devel-ubuntu24.04
      options: --privileged # The bare Debian root needs its /proc.
    timeout-minutes: 120
    steps:
      - run: apt-get update -q && apt-get install -q -y git ca-certificates debian-archive-keyring
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory '*' && scripts/check-package
