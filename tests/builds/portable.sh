# The core in plain C11, with a switch for dispatch, no builtins and no 128-bit type, must give the
# same results. The whole command is built, with clang.
. "$(dirname "$0")/common.sh"

build "$root" build -DCMAKE_C_COMPILER=clang -DRIOVM_PORTABLE=ON -DRIOVM_STRICT=ON \
  -DBUILD_TESTING=OFF -DRIOVM_SHARED=OFF
build/riovm test "$root/conformance"

# No extension is left once the core's own lines have been preprocessed.
cd "$root"
expect "" awk '/^# [0-9]+ "/ { ours = $3 !~ /^"[\/<]/ && $NF !~ /^[34]$/ }
               ours && /__u?int128|__builtin_[a-z]*(_overflow|expect|c[lt]z)|goto \*/' \
  <(cc -std=c11 -E -DRIO_PORTABLE -I. -Iinclude $(find core lexer parser vm check stdlib api -name "*.c"))
