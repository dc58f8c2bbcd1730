name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ci-${{ github.ref }}
  cancel-in-progress: true

jobs:
  check:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    # The system and compiler that the project is developed on, which matters since warnings are errors.
    container:
      image: python:3.11-bookworm
      # The cluster tests need ended ranks to be reaped, and shared memory for MPI.
      options: --init --shm-size 1g
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0 # a test opens the results of the released commit
          persist-credentials: false
      - name: Let git read a checkout that another user owns
        run: git config --system --add safe.directory "$GITHUB_WORKSPACE"
      - run: .ci/run
