name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    env:
      XDG_CACHE_HOME: ${{ github.workspace }}/target/cache
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 22
      - uses: actions/cache@v6
        with:
          path: target/cache/terrace-lab
          key: tools-${{ runner.os }}-${{ runner.arch }}-${{ hashFiles('Cargo.lock', 'crates/xtask/src/tools.rs') }}
          restore-keys: tools-${{ runner.os }}-${{ runner.arch }}-
      # The runners have Chrome and Firefox. xtask installs pandoc only where there is apt.
      - if: runner.os == 'macOS'
        run: brew install pandoc
      - if: runner.os == 'Windows'
        run: choco install pandoc --no-progress
      - run: cargo xtask test
      - run: cargo xtask test development/
