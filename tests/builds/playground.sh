#!/usr/bin/env bash
# Makes the playground, and holds it to its size. Lints its C and its scripts, plays the conformance
# suite on the WebAssembly module, and works the page in Chromium.
# shellcheck source=tests/builds/common.sh
. "$(dirname "$0")/common.sh"

site=$root/build/playground
work=$site-work
most_bytes=1000000

# The lock file must work with whichever registry its user has.
if grep '"resolved"' "$root/web/package-lock.json"; then false; fi

bash "$root/web/playground/make.sh" "$site"
expect $'index.html\nlicences.txt\nplayground.css\nplayground.js' ls "$site"
bytes=$(gzip -c "$site"/* | wc -c)
echo "the site is $bytes bytes in gzip"
((bytes < most_bytes))

lint() {
  cd "$root"
  clang-tidy --quiet -p "$work/engine" --checks='clang-diagnostic-*' \
    web/playground/engine/*.c platform/wasi/*.c
  cd "$work/web"
  npm run lint
}

# The linters have one core, and the tests the other.
lint >"$scratch/lint.log" 2>&1 &
linting=$!
status=0
cd "$work/web"
RIOVM_ENGINE=$work/engine/engine.wasm RIOVM_SOURCE=$root npm test || status=1
RIOVM_PLAYGROUND=$site PYTHONPATH=$root/tests/support PATH=/usr/bin:$PATH \
  python3 -B "$root/tests/builds/playground.py" || status=1
wait "$linting" || status=1
cat "$scratch/lint.log"
exit "$status"
