#!/usr/bin/env bash
# make.sh FOLDER makes the playground there. All else goes to FOLDER-work, so that nothing is
# generated or installed among the sources.
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
site=$(realpath -m "$1")
work=$site-work

build_engine() {
  bash "$root/packaging/sources.sh" "$work/debian" utf8proc jansson
  cmake -S "$root/web/playground" -B "$work/engine" -DCMAKE_BUILD_TYPE=MinSizeRel \
    -DCMAKE_TOOLCHAIN_FILE="$root/web/playground/wasi.cmake" -DRIOVM_DEBIAN_SOURCES="$work/debian"
  cmake --build "$work/engine" -j "$(getconf _NPROCESSORS_ONLN)"
}

# The tools work on a copy of web/.
install_packages() {
  mkdir -p "$work/web"
  cd "$work/web"
  find . -mindepth 1 -maxdepth 1 ! -name node_modules -exec rm -rf {} +
  cp -R "$root/web/." .
  if ! cmp -s package-lock.json node_modules/installed-lock.json; then
    npm ci --no-audit --no-fund
    cp package-lock.json node_modules/installed-lock.json
  fi
}

build_engine
install_packages
node playground/bundle.js "$root" "$work" "$site"
