# Builds and tests on Linux, Windows and macOS, and attaches the binaries to the release of each `v*` tag.
name: build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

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
        include:
          - { os: ubuntu-24.04, name: linux-x86_64, binary: cubelet }
          - { os: windows-latest, name: windows-x86_64, binary: cubelet.exe }
          - { os: macos-latest, name: macos-arm64, binary: cubelet }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    env:
      # The Windows binary then needs no Visual C++ redistributable.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - run: rustup toolchain install stable --profile minimal && rustup default stable

      - name: Test
        if: runner.os == 'Linux'
        run: scripts/test

      # The other tests need X11, Mesa's drivers, Unix tools or Linux's folders.
      # Of the three that are skipped by name, the first needs `cp` and the others a GPU.
      - name: Test what is portable
        if: runner.os != 'Linux'
        run: >-
          cargo test --locked --features sound,gamepad --test suite --
          address_space:: blocks:: bodies:: clipping:: patches:: player:: pools:: streaming:: terrain:: tools:: water::
          players:: history:: undo_model:: world_format:: released:: every_shader_translates
          --skip a_large_edit_locks_only_its_own_sections
          --skip the_upgrade_leaves_the_old_file_beside_the_world
          --skip every_released_command_gives_its_released_reply

      - name: Play a script
        run: |
          cargo build --release --locked --features sound,gamepad
          target/release/cubelet run "$RUNNER_TEMP/demo.cubelet" scripts/demo.txt --seed 3

      - name: Pack
        run: |
          mkdir cubelet
          cp "target/release/${{ matrix.binary }}" README.md LICENSE-* cubelet/
          if [ "$RUNNER_OS" = Windows ]; then
            7z a "cubelet-${{ matrix.name }}.zip" cubelet
          else
            tar -czf "cubelet-${{ matrix.name }}.tar.gz" cubelet
          fi

      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: cubelet-${{ matrix.name }}.*

  release:
    if: startsWith(github.ref, 'refs/tags/')
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      GH_REPO: ${{ github.repository }}
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: |
          gh release view "$GITHUB_REF_NAME" >/dev/null || gh release create "$GITHUB_REF_NAME" --generate-notes
          gh release upload "$GITHUB_REF_NAME" cubelet-* --clobber
