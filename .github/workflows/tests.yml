name: tests

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 4 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  # The whole check: the linters, the build, an installation from the wheel, and the tests.
  check:
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 120
    steps:
      - run: apt-get update -qq && apt-get install -y -qq bzip2 curl git python3-venv
      - uses: mamba-org/setup-micromamba@v2
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # The build looks for dropped editions in the history.
      - run: git config --global --add safe.directory "$PWD" && bash .ci/run
      - name: Every chapter on Colab's versions, and all that runs under Wine
        if: github.event_name == 'schedule'
        run: .venv/bin/python tests/scripts/colab.py && .venv/bin/python tests/scripts/windows.py
        env:
          MCBOOK_CHROMIUM: chromium-headless-shell

  # The marker against a plain kernel, on the newest Python.
  marking:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.14"
      - run: python start.py test tests/book/marking

  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - uses: browser-actions/setup-chrome@v2
        id: chrome

      - name: The versions that built the notebooks
        if: github.event_name != 'schedule'
        run: python start.py test
        env:
          MCBOOK_CHROMIUM: ${{ steps.chrome.outputs.chrome-path }}

      # Without constraints.txt, so that a new numpy shows up here before it does in class.
      - name: The newest versions
        if: github.event_name == 'schedule'
        shell: bash
        run: |
          python -m pip install -e ".[test]"
          python -m pytest -n 2 --dist loadscope
        env:
          MCBOOK_CHROMIUM: ${{ steps.chrome.outputs.chrome-path }}
