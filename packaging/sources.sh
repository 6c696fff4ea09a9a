#!/usr/bin/env bash
# sources.sh FOLDER PACKAGE... unpacks each Debian source package as FOLDER/PACKAGE, unless it is
# there already. The cross builds compile their libraries from these.
#
# apt is given lists of its own under FOLDER. They name the archives that the machine already uses,
# with "deb-src" for "deb", so nothing on the machine changes and no root is needed.
set -euo pipefail
shopt -s nullglob

mkdir -p "$1"
folder=$(realpath "$1")
shift
state=$folder/apt

# Prints the path that apt has for one of its settings.
apt_path() {
  local path=
  eval "$(apt-config shell path "$1")"
  echo "$path"
}

# apt has two formats: one archive to a line in *.list, and one to a paragraph in *.sources.
derive_lists() {
  local parts file copy
  parts=$(apt_path Dir::Etc::SourceParts/d)
  mkdir -p "$state"/{parts,lists/partial,cache/archives/partial}
  rm -f "$state"/parts/*
  for file in "$(apt_path Dir::Etc::SourceList/f)" "$parts"/*.list "$parts"/*.sources; do
    [ -r "$file" ] || continue
    copy=$(mktemp --tmpdir="$state/parts" "XXXXXX.${file##*.}")
    case $file in
      *.list) sed -nE 's/^\s*deb\s/deb-src /p' "$file" ;;
      *) sed -E 's/^Types:.*/Types: deb-src/I' "$file" ;;
    esac >"$copy"
  done
}

own_apt() {
  apt-get -q -o Dir::Etc::SourceList=/dev/null -o Dir::Etc::SourceParts="$state/parts" \
    -o Dir::State::Lists="$state/lists" -o Dir::Cache="$state/cache" \
    -o APT::Sandbox::User="$(id -un)" "$@"
}

# The folder gets its name last, so one that has it is whole.
unpack() {
  local scratch=$state/unpacking
  rm -rf "$scratch"
  mkdir "$scratch"
  (cd "$scratch" && own_apt source "$1")
  mv "$scratch"/*/ "$folder/$1"
  rm -rf "$scratch"
}

missing=()
for package; do
  [ -d "$folder/$package" ] || missing+=("$package")
done
((${#missing[@]})) || exit 0

derive_lists
# An archive that has no sources fails to update. If it was needed, `apt-get source` says so.
own_apt update || true
for package in "${missing[@]}"; do unpack "$package"; done
