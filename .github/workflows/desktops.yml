name: Desktops

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test-and-bundle:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { system: ubuntu-24.04, python: "3.11", scripts: .venv/bin }
          - { system: windows-latest, python: "3.12", scripts: .venv/Scripts }
          - { system: macos-latest, python: "3.13", scripts: .venv/bin }
    runs-on: ${{ matrix.system }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - name: Make room for two copies of torch with CUDA, then run every check
        if: runner.os == 'Linux'
        run: |
          sudo rm -rf /usr/local/lib/android /usr/share/dotnet
          bash .ci/run
      - run: python packaging/bootstrap.py dev bundle
      - if: runner.os != 'Linux'
        run: ${{ matrix.scripts }}/pytest --numprocesses auto
        env:
          OMP_NUM_THREADS: "1"
      - run: ${{ matrix.scripts }}/pyinstaller --noconfirm packaging/retake.spec
      - run: ${{ matrix.scripts }}/python packaging/check_install.py --program dist/retake/retake
      - name: Pack it, since an artifact keeps neither links nor modes
        run: tar -czf retake.tar.gz -C dist ${{ runner.os == 'macOS' && 'Retake.app' || 'retake' }}
      - uses: actions/upload-artifact@v4
        with:
          name: retake-${{ runner.os }}
          path: retake.tar.gz
