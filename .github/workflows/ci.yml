# CONTRIBUTING.md describes these jobs, and says what an owner has to fill in before a release.
name: CI

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

env:
  # The oldest Node that the project supports. The tests install the others themselves.
  NODE_VERSION: 20
  npm_config_update_notifier: 'false'

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: ${{ env.NODE_VERSION }}
          cache: npm
      - run: npm ci
      - run: npm run typecheck
      - run: npm run lint
      - run: npm run test:quick
      - run: npm run package

  unit:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: ${{ env.NODE_VERSION }}
          cache: npm
      - run: npm ci
      - run: npm run test:unit

  editor:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    env:
      # Desktop VS Code, through @vscode/test-electron.
      EDITOR_HOST: desktop
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: ${{ env.NODE_VERSION }}
          cache: npm
      - run: npm ci
      # The Linux runner has no display. Xvfb's default screen is too small for the workbench.
      - if: runner.os == 'Linux'
        run: xvfb-run --auto-servernum --server-args='-screen 0 1280x1024x24' npm run test:editor
      - if: runner.os != 'Linux'
        run: npm run test:editor

  release:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: [checks, unit, editor]
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: ${{ env.NODE_VERSION }}
      - run: npm ci
      - run: npm run package
      - run: npm pack
      - uses: actions/upload-artifact@v7
        with:
          name: node-warnings-${{ github.ref_name }}
          path: |
            node-warnings.vsix
            node-warnings-*.tgz
          if-no-files-found: error
