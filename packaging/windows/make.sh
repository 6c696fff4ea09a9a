#!/usr/bin/env bash
# make.sh FOLDER [CMAKE_ARGS...] cross-compiles FOLDER/riovm.exe, and packs it with the manual, the
# examples and the licences as FOLDER/riovm-VERSION-windows.zip.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
root=$(realpath "$here/../..")
mkdir -p "$1"
out=$(realpath "$1")
sources=$out/sources
version=$(sed -n 's/^#define RIO_VERSION "\(.*\)"/\1/p' "$root/include/riovm.h")
name=riovm-$version-windows
bundle=$out/$name

# cross SOURCE FOLDER TARGET CMAKE_ARGS...
cross() {
  cmake -S "$1" -B "$2" -G "Unix Makefiles" -DCMAKE_TOOLCHAIN_FILE="$root/cmake/mingw.cmake" "${@:4}"
  cmake --build "$2" -j "$(getconf _NPROCESSORS_ONLN)" --target "$3"
}

# A source package's version is in the first line of its changelog.
version_of() { sed -n '1s/.*(\(.*\)).*/\1/p' "$sources/$1/debian/changelog"; }

# Notepad and `type` show such text rightly on any Windows.
with_crlf() { sed 's/\r*$/\r/'; }

add_licences() {
  local pair
  mkdir "$bundle/licences"
  for pair in \
    "utf8proc:$sources/utf8proc/LICENSE.md" \
    "jansson:$sources/jansson/LICENSE" \
    "libuv:$sources/libuv1/LICENSE" \
    "libuv-parts:$sources/libuv1/debian/copyright" \
    "libmodbus:$sources/libmodbus/COPYING.LESSER" \
    "libmicrohttpd:$sources/libmicrohttpd/COPYING" \
    "mingw-w64:/usr/share/doc/mingw-w64-common/copyright" \
    "gcc-runtime:/usr/share/doc/gcc-mingw-w64-base/copyright"; do
    if [ ! -r "${pair#*:}" ]; then
      echo "The zip must hold ${pair#*:}, which this machine was set up to leave out." >&2
      exit 1
    fi
    with_crlf <"${pair#*:}" >"$bundle/licences/${pair%%:*}.txt"
  done
  with_crlf <"$root/LICENSE" >"$bundle/LICENSE.txt"
}

# In a checkout this leaves out what git ignores.
own_files() {
  if [ -e .git ] && git rev-parse 2>/dev/null; then
    git ls-files -z --cached --others --exclude-standard
  else
    find . \( -path './build*' -o -path ./.git -o -name node_modules \) -prune -o ! -type d \
      -printf '%P\0'
  fi
}

# The LGPL lets a user change those two libraries and link again, so all that this takes goes along.
add_sources() {
  local pack=(tar --create --gzip --owner 0 --group 0 --numeric-owner) library
  mkdir "$bundle/source"
  for library in libmodbus libmicrohttpd; do
    "${pack[@]}" --file "$bundle/source/$library.tar.gz" -C "$sources" --exclude .pc "$library"
  done
  (cd "$root" && own_files | "${pack[@]}" --file "$bundle/source/riovm.tar.gz" --null \
    --ignore-failed-read --transform 's,^,riovm/,S' --files-from -)
}

add_readme() {
  local edits=(-e "s/@riovm@/$version/") package
  for package in "${packages[@]}"; do edits+=(-e "s/@$package@/$(version_of "$package")/"); done
  sed "${edits[@]}" "$here/README.txt.in" | with_crlf >"$bundle/README.txt"
}

packages=(utf8proc jansson libuv1 libmodbus libmicrohttpd)
bash "$root/packaging/sources.sh" "$sources" "${packages[@]}"
cross "$here/libraries" "$out/libraries" libraries -DSOURCES="$sources"
cross "$root" "$out" riovm_command -DCMAKE_BUILD_TYPE=Release -DBUILD_TESTING=OFF \
  -DCMAKE_FIND_ROOT_PATH="$out/libraries" -DCMAKE_PREFIX_PATH=/ -DCMAKE_EXE_LINKER_FLAGS=-s "${@:2}"

rm -rf "$bundle" "$out"/riovm-*-windows.zip
mkdir "$bundle"
cp -r "$out/riovm.exe" "$root/README.md" "$root/docs" "$root/examples" "$bundle"
rm -r "$bundle/examples/embed" # These are hosts of the library, which is not in the zip.
add_licences
add_sources
add_readme
cd "$out"
cmake -E tar cf "$name.zip" --format=zip "$name"
rm -r "$bundle"
