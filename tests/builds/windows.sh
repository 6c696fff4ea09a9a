#!/usr/bin/env bash
# riovm.exe from the zip, and hosts of the libraries, under Wine. Nothing here runs on Windows.
# shellcheck source=tests/builds/common.sh
. "$(dirname "$0")/common.sh"

tools=x86_64-w64-mingw32
built=$root/build/windows
tests=$root/tests/builds/windows
jobs=$(getconf _NPROCESSORS_ONLN)

"$root/dev" windows -DRIOVM_STRICT=ON

# Wine gets a prefix of its own, no display, and no wish to download .NET or a browser.
export WINEPREFIX=$scratch/wine WINEDEBUG=-all LC_ALL=C.UTF-8
export WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe='
unset DISPLAY WAYLAND_DISPLAY
mkdir "$WINEPREFIX"
trap 'wineserver --kill || true; wineserver --wait; wait; rm -rf "$scratch"' EXIT
wineserver --persistent </dev/null >/dev/null 2>&1
wineboot --init </dev/null >/dev/null 2>&1 &
booting=$!

# ./dev lint has no flags for the C that only this build compiles.
lint_windows_code() {
  local tidy=(clang-tidy --quiet --extra-arg=-Wno-unknown-warning-option)
  cd "$root"
  find platform/windows platform/io io_backends/gpio/absent.c -name '*.c' -print0 |
    xargs -0 -n 1 -P "$jobs" nice "${tidy[@]}" -p "$built"
  "${tidy[@]}" "$tests/helper.c" -- --target=$tools
}
lint_windows_code &
linting=$!

cmake --build "$built" -j "$jobs"
cmake --install "$built" --prefix prefix
for pair in riovm:riovm.h riovm_io_backends:riovm_io.h riovm_sim:riovm_sim.h; do
  declared=$(grep -oP '^RIO_API [^(]*?\Krio_\w+(?=\()' "prefix/include/${pair#*:}" | sort)
  expect "$declared" grep -oP '^\t\[ *\d+\] \K\w+$' <($tools-objdump -p "prefix/bin/lib${pair%:*}.dll")
done

compile=("$tools-gcc" -Wall -Wextra -Werror -Iprefix/include -Lprefix/lib "-L$built/libraries/lib")
"${compile[@]}" -static "$root/examples/embed/minimal.c" -lriovm -lutf8proc -o static.exe
"${compile[@]}" "$root/examples/embed/minimal.c" -lriovm -o prefix/bin/shared.exe
"${compile[@]}" "$root/tests/builds/devices/main.c" -lriovm_io_backends -lriovm -o prefix/bin/io.exe
"${compile[@]}" "$tests/helper.c" -o helper.exe
grep -F libriovm.dll <($tools-objdump -p prefix/bin/shared.exe)

wait $booting
expect "$minimal_output" wine static.exe
expect "$minimal_output" wine prefix/bin/shared.exe
wine prefix/bin/io.exe

# The rest uses only what the zip holds, which needs no DLL but Windows' own.
cmake -E tar xf "$built"/riovm-*-windows.zip
mv riovm-*-windows 'unzipped é'
program="$scratch/unzipped é/riovm.exe"
own='advapi32|iphlpapi|kernel32|msvcrt|user32|userenv|winmm|ws2_32'
expect "" sed -nE "/DLL Name:/ { /: ($own)\.dll/I! p }" <($tools-objdump -p "$program")
grep -F 'LESSER GENERAL PUBLIC' 'unzipped é'/licences/{libmodbus,libmicrohttpd}.txt
grep -xF riovm/packaging/windows/make.sh <(tar tf 'unzipped é/source/riovm.tar.gz')
expect "" sed -n '/@[a-z0-9]*@/p' 'unzipped é/README.txt'

wine "$program" test "Z:$root/conformance" 'unzipped é\examples'

printf '#!/bin/sh\nexec wine "%s" "$@"\n' "$program" >riovm
chmod +x riovm
export RIOVM=$scratch/riovm RIOVM_EXE=$program HELPER=$scratch/helper.exe
PYTHONPATH=$root/tests/support:$root/tests/io_backends PATH=/usr/bin:$PATH \
  timeout 900 python3 -B -m unittest discover --start-directory "$tests" --pattern '*_test.py'

wait $linting
