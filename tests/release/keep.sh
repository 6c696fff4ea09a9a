#!/usr/bin/env bash
# usage: tests/release/keep.sh [SOURCE]
# Keeps the headers and the ABI of a tree that is being released, by default this one, in
# tests/release/VERSION. `./dev builds release` holds every later tree to them.
source=$(realpath "${1:-$(dirname "$0")/../..}")
# shellcheck source=tests/builds/common.sh
. "$(dirname "$0")/../builds/common.sh"
# shellcheck source=tests/release/abi.sh
. "$root/tests/release/abi.sh"

version=$(grep -oP '^#define RIO_VERSION "\K[^"]+' "$source/include/riovm.h")
kept=$root/tests/release/$version
if [ -e "$kept/SHA256SUMS" ]; then
  echo "keep.sh: $version is already kept. Raise RIO_VERSION for a new release." >&2
  exit 1
fi

build_libraries "$source"
mkdir -p "$kept/include"
cp "$source"/include/*.h "$kept/include"
describe_libraries "$source" "$kept"
cd "$kept"
sha256sum include/*.h ./*.abi ../../api/*.flash >SHA256SUMS
