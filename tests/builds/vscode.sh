#!/usr/bin/env bash
# Packages the VS Code extension, lints and type-checks it, and tests the debug adapter and the
# grammars with the clients that VS Code's own are tested with.
# shellcheck source=tests/builds/common.sh
. "$(dirname "$0")/common.sh"

# The lock file must work with whichever registry its user has.
if grep '"resolved"' "$root/editor/vscode/package-lock.json"; then false; fi

build "$root" command -DBUILD_TESTING=OFF -DRIOVM_SHARED=OFF
bash "$root/editor/vscode/make.sh" command/editor/riovm_grammar "$root/build/vscode"

cd "$root/build/vscode/source"
expect "$("$scratch/command/riovm" --version)" node -p '"riovm " + require("./package.json").version'
expect $'LICENSE\nREADME.md\ndist/extension.js\nlanguage/dmc.json\nlanguage/scenario.json
package.json\nsyntaxes/dmc.json\nsyntaxes/scenario.json' \
  sh -c 'npx vsce ls --no-dependencies | sort'
npm run lint
RIOVM=$scratch/command/riovm RIOVM_SOURCE=$root npm test
