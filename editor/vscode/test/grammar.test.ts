// The generated grammars, under the engine that VS Code colours text with.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import * as path from "node:path";
import { test } from "node:test";
import * as oniguruma from "vscode-oniguruma";
import * as textmate from "vscode-textmate";
import { SOURCE } from "./support";

const engine = readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"));
const registry = new textmate.Registry({
  onigLib: oniguruma.loadWASM(engine).then(() => oniguruma),
  loadGrammar: (scope) => {
    const file = scope === "source.dmc" ? "syntaxes/dmc.json" : "syntaxes/scenario.json";
    return Promise.resolve(textmate.parseRawGrammar(readFileSync(file, "utf8"), file));
  },
});

/** Each coloured piece of a text, with the first two words of its innermost scope. */
async function colour(text: string, scope = "source.dmc"): Promise<string[]> {
  const grammar = await registry.loadGrammar(scope);
  assert.ok(grammar);
  let state = textmate.INITIAL;
  return text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens
      .map((token) => ({
        piece: line.slice(token.startIndex, token.endIndex),
        kind: (token.scopes.at(-1) ?? "").split(".").slice(0, 2).join("."),
      }))
      .filter(({ kind }) => !/^(source|meta\.embedded|keyword\.operator)/.test(kind))
      .map(({ piece, kind }) => `${piece} ${kind}`);
  });
}

const CASES: Record<string, string[]> = {
  "#loop;WTpause": ["#loop entity.name", "WT keyword.control", "pause variable.other"],
  "WT=100;ENABLED=1": [
    "WT variable.other",
    "100 constant.numeric",
    "ENABLED variable.other",
    "1 constant.numeric",
  ],
  "  IFn=TIME;ENDIF": [
    "IF keyword.control",
    "n variable.other",
    "TIME variable.language",
    "ENDIF keyword.control",
  ],
  "KPA=_TPB;ENA=^a": [
    "KP keyword.control",
    "A constant.other",
    "_TPB variable.language",
    "ENA variable.other",
    "^a variable.parameter",
  ],
  "a[SB]=@SIN[$F.8]": [
    "a variable.other",
    "SB variable.other",
    "@SIN support.function",
    "$F.8 constant.numeric",
  ],
  "MG\"a;'b\"{F1.0};'c;EN": [
    "MG keyword.control",
    '"a;\'b" string.quoted',
    "{F1.0} constant.other",
    "'c;EN comment.line",
  ],
  "NO a;JP#b": ["NO a comment.line", "JP keyword.control", "#b entity.name"],
  "REM x=1;EN": ["REM x=1;EN comment.line"],
  '##include "a.dmc"': ['##include "a.dmc" meta.preprocessor'],
  "sb 1": ["sb variable.other", "1 constant.numeric"],
};

for (const [line, wanted] of Object.entries(CASES))
  test(line, async () => {
    assert.deepEqual(await colour(line), wanted);
  });

test("every command in the manual is one in the grammar", async () => {
  const manual = readFileSync(path.join(SOURCE, "docs", "commands.md"), "utf8");
  const commands = [...manual.matchAll(/^\| `([A-Z][A-Z0-9])[` ]/gm)].map((row) => row[1] ?? "");
  assert.ok(commands.length > 200);
  for (const command of commands.filter((each) => each !== "NO"))
    assert.deepEqual(await colour(command), [`${command} keyword.control`]);
});

test("a scenario has steps, and programs inside it", async () => {
  const text =
    "# why\ncase it waits\nprogram <<\n#a;SB1\n>>\nexpect within 5ms DO1=1 # late\nstart #a";
  assert.deepEqual(await colour(text, "source.riovm-scenario"), [
    "# why comment.line",
    "case keyword.control",
    "it waits entity.name",
    "program keyword.control",
    "#a entity.name",
    "SB keyword.control",
    "1 constant.numeric",
    "expect keyword.control",
    "within keyword.other",
    "5ms constant.numeric",
    "DO1 variable.language",
    "1 constant.numeric",
    "# late comment.line",
    "start keyword.control",
    "#a entity.name",
  ]);
});
