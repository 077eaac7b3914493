name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    name: ${{ matrix.target }}
    runs-on: ${{ matrix.runner }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { runner: macos-15-intel, target: x86_64-apple-darwin }
          - { runner: macos-15, target: aarch64-apple-darwin }
          - { runner: windows-2025, target: x86_64-pc-windows-msvc }
    defaults:
      run:
        shell: bash
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with:
          persist-credentials: false
      - uses: actions/setup-python@a309ff8b426b58ec0e2a45f0f869d46889d02405 # v6.2.0
        with:
          python-version: "3.12"
      - run: rustup update stable && rustup default stable

      - name: Build and try the binary
        run: |
          cargo build --release --locked -p valvefit --target "$TARGET"
          binary=valvefit
          if [ "$RUNNER_OS" = Windows ]; then binary=valvefit.exe; fi
          "target/$TARGET/release/$binary" fit data/stad.csv
          name="valvefit-$GITHUB_REF_NAME-$TARGET"
          mkdir dist "$name"
          cp -r "target/$TARGET/release/$binary" README.md LICENSE-MIT LICENSE-APACHE data docs "$name"
          tar -czf "dist/$name.tar.gz" "$name"

      - name: Build the wheel
        uses: PyO3/maturin-action@86b9d133d34bc1b40018696f782949dac11bd380 # v1.49.4
        with:
          target: ${{ matrix.target }}
          manylinux: "2_28"
          args: --release --locked --out wheels

      - name: Try the wheel
        run: |
          python -m pip install wheels/*.whl
          valvefit fit data/stad.csv
          python -c "import valvefit; print(valvefit.fit('data/spf.csv'))"
          cp wheels/*.whl dist

      - uses: actions/upload-artifact@b7c566a772e6b6bfb58ed0dc250532a479d7789f # v6.0.0
        with:
          name: ${{ matrix.target }}
          path: dist

  draft:
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@37930b1c2abaa49bbe596cd826c3c89aef350131 # v7.0.0
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
