name: Bundles

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  bundle:
    strategy:
      fail-fast: false
      matrix:
        # A Linux bundle runs on the C library that it was built with, and on later ones.
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install the system's libraries
        if: runner.os == 'Linux'
        run: python main.py --version
      - name: Install Inno Setup
        if: runner.os == 'Windows'
        run: choco install innosetup --yes --no-progress
      - name: Build the bundle and try it
        run: python packaging/bundle.py
      - uses: actions/upload-artifact@v4
        with:
          name: linkwright-${{ runner.os }}
          path: dist/linkwright-*
          if-no-files-found: error
