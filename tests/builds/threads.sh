# Controllers that run side by side, under ThreadSanitizer.
. "$(dirname "$0")/common.sh"

build "$root" build -DRIOVM_CLI=OFF -DRIOVM_SHARED=OFF -DRIOVM_SANITIZE=thread -DCMAKE_C_FLAGS=-g
cc -g -fsanitize=thread -I"$root/include" "$root/tests/builds/threads.c" build/libriovm.a \
  -lutf8proc -lm -pthread -o threads

# Some kernels place memory where ThreadSanitizer does not expect it, unless told not to.
if setarch -R true; then setarch -R ./threads; else ./threads; fi
