name: build

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    # The bundle needs a C library at least as new as its builder's, so build on the oldest.
    runs-on: ubuntu-24.04
    strategy:
      matrix:
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: bash .ci/run
      - uses: actions/upload-artifact@v4
        with:
          name: pollgui-linux-python${{ matrix.python }}
          path: dist/pollgui-*.tar.xz

  others:
    strategy:
      fail-fast: false
      matrix:
        include:
          - {os: windows-latest, program: dist/pollgui/pollgui.exe}
          - {os: macos-latest, program: dist/pollgui/Pollgui.app/Contents/MacOS/pollgui}
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - run: python run.py test
      - run: python run.py bundle
      - name: Run the bundle
        run: |
          example=resources/examples/paint-line.pollgui.json
          ${{ matrix.program }} analyze $example --method simulation
          ${{ matrix.program }} report $example -o build/report.pdf
      - uses: actions/upload-artifact@v4
        with:
          name: pollgui-${{ matrix.os }}
          path: dist/pollgui-*.*
