# The steps are the project's own scripts, so each can be repeated on any Debian system. See CONTRIBUTING.md.
name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

env:
  BSPS_REPOSITORY: ${{ github.server_url }}/${{ github.repository }}
  CCACHE_DIR: /cache/ccache
  LANG: C.UTF-8
  XDG_CACHE_HOME: /cache

jobs:
  test:
    name: Debian ${{ matrix.debian }}
    runs-on: ubuntu-latest
    container: debian:${{ matrix.debian }}
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        debian: [12, 13]
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends bzip2 ca-certificates git
      - uses: actions/checkout@v4
      - uses: actions/cache@v4
        with:
          path: /cache
          key: debian-${{ matrix.debian }}-${{ github.sha }}
          restore-keys: debian-${{ matrix.debian }}-
      # The lint runs on Debian 12 alone, because each version of clang-format has a layout of its own.
      - if: matrix.debian == 12
        uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - if: matrix.debian == 12
        run: .ci/run
      - if: matrix.debian == 13
        run: scripts/test

  packages:
    name: ${{ matrix.name }} packages
    if: github.ref_type == 'tag'
    needs: test
    runs-on: ubuntu-latest
    container: debian:${{ matrix.debian }}
    timeout-minutes: 180
    strategy:
      matrix:
        include:
          - name: Linux
            debian: 12
            command: scripts/package && scripts/portable
          - name: Windows
            debian: 13
            command: scripts/windows
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends ca-certificates git python3
      - uses: actions/checkout@v4
      - name: The tag is that of the version
        run: test "$GITHUB_REF_NAME" = "v$(scripts/version)"
      - run: ${{ matrix.command }}
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          if-no-files-found: error
          path: |
            build/*.deb
            build/*.tar.*
            build/*.whl
            build/share/bsps-studio/bsps-studio-qgis.zip
            build-windows/*.exe
            build-windows/*.zip
