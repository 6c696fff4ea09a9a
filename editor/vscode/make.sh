#!/usr/bin/env bash
# make.sh GRAMMAR_TOOL FOLDER makes FOLDER/riovm.vsix. It works on a copy in FOLDER/source, so that
# nothing is generated or installed among the sources.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
tool=$(realpath "$1")
mkdir -p "$2/source"
cd "$2/source"

rm -rf src test language out dist
cp -R "$here"/{src,test,language,.npmrc,*.json,*.mjs,README.md} "$here/../../LICENSE" .
if ! cmp -s package-lock.json node_modules/installed-lock.json; then
  npm ci --no-audit --no-fund
  cp package-lock.json node_modules/installed-lock.json
fi
mkdir -p syntaxes
"$tool" syntaxes/dmc.json syntaxes/scenario.json
npm run package
