# The engine on the systems that `make test` does not reach.
name: Engine

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  engine:
    name: ${{ matrix.system }}, Python ${{ matrix.python }}
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        include:
          - { system: windows-latest, python: "3.12", pins: requirements.txt }
          - { system: windows-latest, python: "3.14", pins: requirements.txt }
          - { system: macos-latest, python: "3.14", pins: requirements.txt }
          - { system: macos-latest, python: "3.12", pins: requirements-macos-12.txt }
          - { system: macos-15-intel, python: "3.13", pins: requirements-macos-intel.txt }
    env:
      # As the plugin starts the engine.
      PYTHONUTF8: "1"
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - name: Install the packages
        run: >-
          python -m pip install --only-binary :all:
          -r topobathy/${{ matrix.pins }} -r scripts/requirements-engine-test.txt
      # Editable, so that the command and the tests share one set of compiled kernels.
      - name: Install the command
        run: python -m pip install --no-deps --editable .
      - name: Compile the kernels
        id: compile
        run: topobathy --compile
      - name: Self-test
        if: ${{ !cancelled() && steps.compile.outcome != 'skipped' }}
        timeout-minutes: 5
        run: topobathy selftest --report selftest.txt
      - name: Upload the report
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v6
        with:
          name: selftest-${{ matrix.system }}-${{ matrix.python }}
          path: selftest.txt
      - name: Tests
        if: ${{ !cancelled() && steps.compile.outcome != 'skipped' }}
        run: python -m pytest tests/engine
