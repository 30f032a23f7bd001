# A tag makes a draft release. A run by hand only builds and tries the packages.
name: Release

on:
  push:
    tags: ["v[0-9]*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        # Each builds for itself, so that it can run what it has built.
        include:
          - { runner: ubuntu-24.04, target: x86_64-unknown-linux-gnu, file: holdto }
          - { runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu, file: holdto }
          - { runner: macos-15-intel, target: x86_64-apple-darwin, file: holdto }
          - { runner: macos-15, target: aarch64-apple-darwin, file: holdto }
          - { runner: windows-2025, target: x86_64-pc-windows-msvc, file: holdto.exe }
    runs-on: ${{ matrix.runner }}
    env:
      TARGET: ${{ matrix.target }}
      FILE: ${{ matrix.file }}
      BUILT: target/${{ matrix.target }}/release
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - uses: actions/setup-node@v5
        with:
          node-version: 22
      - name: Build the binary and the wheel
        uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: "2_28"
          rust-toolchain: stable
          args: --release --out dist
      - name: Compare the tag with the version
        if: github.ref_type == 'tag'
        run: test "$("$BUILT/$FILE" --version)" = "holdto ${GITHUB_REF_NAME#v}"
      - name: Pack for npm, and as an archive
        run: |
          packaging/npm/pack "$BUILT/$FILE" dist darwin-arm64 darwin-x64 linux-arm64 linux-x64 win32-x64
          tar -czf "dist/holdto-$TARGET.tar.gz" LICENSE-APACHE LICENSE-MIT -C "$BUILT" "$FILE"
      - name: Try the npm packages
        run: |
          npm install --global --offline ./dist/*.tgz
          packaging/smoke holdto
          npm uninstall --global --offline holdto
      - name: Try the wheel
        run: |
          python -m pip install --no-index dist/*.whl
          packaging/smoke holdto
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: dist
          if-no-files-found: error

  release:
    if: github.event_name == 'push'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          path: built
      - name: Draft the release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        # Every platform has packed the same launcher, so one copy is kept.
        run: |
          mkdir dist
          for folder in built/*; do cp "$folder"/* dist; done
          cd dist
          sha256sum -- * >../SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes ./* ../SHA256SUMS
