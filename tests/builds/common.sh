# Each script here builds riovm in one more way that its users do. `./dev builds` runs them.
set -Eeuo pipefail
export LC_ALL=C

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'echo "$0:$LINENO: failed: $BASH_COMMAND" >&2' ERR
cd "$scratch"

# build SOURCE FOLDER CMAKE_ARGS...
build() {
  cmake -S "$1" -B "$2" -DCMAKE_BUILD_TYPE=None "${@:3}"
  cmake --build "$2" -j "$(getconf _NPROCESSORS_ONLN)"
}

# expect TEXT COMMAND... holds the command to this output, whatever its line ends.
expect() {
  local output
  output=$("${@:2}" | tr -d '\r')
  diff <(printf '%s\n' "$1") <(printf '%s\n' "$output")
}

# What examples/embed/minimal.c prints.
minimal_output=$'high 3.0\noutput 1 is on'
