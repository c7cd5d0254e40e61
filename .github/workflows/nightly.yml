name: Nightly regression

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
