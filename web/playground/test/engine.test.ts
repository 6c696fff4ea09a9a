// The WebAssembly module, in Node, behind the same class as in a worker.
// RIOVM_ENGINE is the path of engine.wasm, and RIOVM_SOURCE that of the project.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { Engine } from "../page/engine/engine.js";
import { Output } from "../page/engine/output.js";
import type { News } from "../page/engine/protocol.js";
import { fromBase64, gzip, toBase64 } from "../page/work/bytes.js";
import { filesInFragment, fragmentFor } from "../page/work/link.js";
import { modelLineEdit } from "../page/work/project.js";
import type { Files } from "../page/work/project.js";

const { RIOVM_ENGINE = "", RIOVM_SOURCE = "" } = process.env;
const module = new WebAssembly.Module(readFileSync(RIOVM_ENGINE));

function filesUnder(folder: string): { name: string; bytes: Buffer }[] {
  const path = join(RIOVM_SOURCE, folder);
  const names = readdirSync(path, { recursive: true, encoding: "utf8" }).filter((name) =>
    name.includes("."),
  );
  return names.sort().map((name) => ({ name, bytes: readFileSync(join(path, name)) }));
}

/** Plays every scenario in a folder but the proofs, and gives how many cases there were. */
function playAll(folder: string): number {
  const news: News[] = [];
  const engine = new Engine(module, (each) => news.push(each));
  const files = filesUnder(folder);
  let total = 0;
  engine.lend(files);
  for (const { name, bytes } of files.filter((file) => file.name.endsWith(".scenario"))) {
    if (/^free /m.test(bytes.toString())) continue;
    engine.ask("test", { scenario: name, plays: true });
    const verdicts = news.splice(0).filter((each) => each.kind === "verdict");
    for (const { verdict, report } of verdicts) assert.equal(verdict, "passed", report);
    assert.equal(verdicts.length, bytes.toString().match(/^case /gm)?.length ?? 1, name);
    total += verdicts.length;
  }
  return total;
}

function engineWith(
  files: Record<string, string>,
  onNews: (news: News) => void = () => undefined,
): Engine {
  const engine = new Engine(module, onNews);
  engine.lend(Object.entries(files).map(([name, text]) => ({ name, text })));
  return engine;
}

const PROGRAM = { program: "p.dmc", usual_model: null };

/** A started program whose clock moves only on `.wait`. */
function started(text: string): Engine {
  const engine = engineWith({ "p.dmc": text });
  engine.ask("open", PROGRAM);
  engine.ask("speed", { speed: 0 });
  assert.ok(engine.ask("load", PROGRAM).is_loaded);
  engine.ask("start", { holds: false });
  return engine;
}

test("the conformance suite passes", (context) => {
  const count = playAll("conformance");
  assert.ok(count > 0);
  context.diagnostic(`${count} cases`);
});

test("the examples' scenarios pass", () => {
  assert.ok(playAll("examples") > 0);
});

test("a case fails, is skipped or is warned of as under `riovm test`", () => {
  const news: News[] = [];
  const engine = engineWith(
    {
      "p.dmc": "SB 1\nEN\n",
      "a.scenario": "program p.dmc\ncase a\nwait 1s\nexpect @OUT[1]=0\ncase b\nfree DI0\n",
      "b.scenario": "program p.dmc\nafter @OUT[2]=1 within 1s @OUT[3]=1\nwait 1s\n",
      "c.scenario": "progrum p.dmc\n",
    },
    (each) => news.push(each),
  );
  engine.ask("test", { scenario: "a.scenario", plays: true });
  assert.deepEqual(
    news.flatMap((each) => (each.kind === "verdict" ? each.verdict : [])),
    ["failed", "skipped"],
  );
  assert.match(
    engine.ask("test", { scenario: "b.scenario", plays: true }).warnings,
    /never became true/,
  );
  assert.throws(
    () => engine.ask("test", { scenario: "c.scenario", plays: true }),
    /c\.scenario:1:/,
  );
});

test("each lesson passes its solution, and fails its wrong answer", () => {
  const engine = engineWith({});
  const { lessons } = engine.ask("catalog", {});
  const sources = filesUnder("repl/lessons").map(({ bytes }) => bytes.toString());
  assert.equal(lessons.length, sources.length);
  for (const { number, solution, title } of lessons) {
    const wrong = /^== wrong\n(.*?)^== /ms.exec(sources[number - 1] ?? "")?.[1];
    assert.ok(wrong);
    engine.lend([
      { name: "right.dmc", text: solution },
      { name: "wrong.dmc", text: wrong },
    ]);
    assert.ok(engine.ask("judge", { lesson: number, program: "right.dmc" }).has_passed, title);
    assert.match(
      engine.ask("judge", { lesson: number, program: "wrong.dmc" }).report,
      /^Not yet/,
      title,
    );
  }
});

test("each lesson's solution runs on the page's controller, and its dot commands are known", () => {
  for (const { text, hint, solution, model, given, title } of engineWith({}).ask("catalog", {})
    .lessons) {
    const engine = engineWith({ "p.dmc": solution });
    const loading = { program: "p.dmc", usual_model: model, given };
    engine.ask("open", loading);
    engine.ask("load", loading);
    engine.ask("start", { holds: false });
    assert.doesNotMatch(engine.ask("type", { line: ".wait 10s" }).output, /error/, title);
    for (const [line] of (text + hint).matchAll(/(?<=\s)\.[a-z]+/g))
      assert.doesNotMatch(engine.ask("type", { line }).output, /There is no \.|could be/, line);
  }
});

test("each example runs without its scenario, but for one that must be installed first", () => {
  const programs = filesUnder("examples").filter(({ name }) => name.endsWith(".dmc"));
  const failing = programs.filter(({ bytes }) =>
    started(bytes.toString()).ask("type", { line: ".wait 1min" }).output.includes("error"),
  );
  assert.deepEqual(
    failing.map(({ name }) => name),
    ["power-cycle.dmc"],
  );
});

test("files read the same however they were saved", () => {
  const text = 'MG "25\u00B0C"\nEN\n';
  const windows = text.replaceAll("\n", "\r\n");
  const engine = engineWith({});
  for (const bytes of [
    Buffer.from(`\uFEFF${windows}`),
    Buffer.from(`\uFEFF${windows}`, "utf16le"),
    Buffer.from(`\uFEFF${windows}`, "utf16le").swap16(),
    Buffer.from(`${windows}\x1a`, "latin1"),
    Buffer.from(text.replaceAll("\n", "\r")),
  ]) {
    engine.lend([{ name: "opened", bytes }]);
    assert.equal(engine.ask("decode", { file: "opened" }).text, text);
  }
});

test("going back undoes an input that was set on the board, and replays one set before", () => {
  const engine = started("#a\nn=@IN[1]\nWT 10\nJP #a\n");
  engine.ask("inputs", { inputs: { DI1: 0 } });
  engine.ask("type", { line: ".wait 1s" });
  engine.ask("inputs", { inputs: { DI2: 0 } });
  const { state } = engine.ask("type", { line: ".back 10" });
  assert.deepEqual([state.points.DI1, state.points.DI2, state.variables.n], [0, 1, 0]);
});

test("a fresh run keeps the inputs, and nothing of the last run", () => {
  const engine = started("SB 1;n=1\nEN\n");
  engine.ask("inputs", { inputs: { DI1: 0, AI2: 2.5 } });
  engine.ask("type", { line: ".wait 1s" });
  const { points, variables, time } = engine.ask("load", PROGRAM).state;
  assert.deepEqual([points.DI1, points.AI2, points.DO1, variables, time], [0, 2.5, 0, {}, 0]);
});

test("a wait that would take hours gives the worker back, and goes on", () => {
  const engine = started("n=0\n#a\nn=n+1\nJP #a\n");
  const { output, state } = engine.ask("type", { line: ".wait 3000d" });
  assert.match(output, /The wait goes on/);
  while (engine.ask("poll", {}).state.time === state.time);
  const { time } = engine.ask("pause", {}).state;
  assert.equal(engine.ask("poll", {}).state.time, time);
});

test("a case's power cycle is not taken for a program typed at the terminal", () => {
  const engine = engineWith({
    "p.dmc": "REM kept\n#AUTO\nEN\n",
    "p.scenario": 'program p.dmc\nsend "BP"\nwait 1s\npower cycle\nwait 1s\n',
  });
  engine.ask("open", PROGRAM);
  engine.ask("load", { ...PROGRAM, scenario: "p.scenario", case: 0 });
  engine.ask("start", { holds: false });
  assert.equal(engine.ask("type", { line: ".wait 10s" }).typed_program, undefined);
  assert.match(engine.ask("poll", {}).output, /The case has passed/);
});

test("output past the capacity is counted, and cut at a line", () => {
  const output = new Output();
  output.capacity = 10;
  for (let i = 100; i < 200; i++) output.add(Buffer.from(`${i}\n`));
  assert.equal(output.take(), "\x1b[2m[392 characters are left out]\x1b[0m\n198\n199\n");
});

test("a link gives back its files, and a bad one says what is wrong", async () => {
  const files: Files = [
    { name: "p\u00FC.dmc", text: 'MG "<b>\u{1F600}"\n' },
    { name: "a.csv", text: "" },
  ];
  const packed = async (text: string): Promise<string> =>
    `#files=${toBase64(await gzip(new TextEncoder().encode(text)))}`;
  const fragment = await fragmentFor(files);
  assert.deepEqual(await filesInFragment(fragment), files);
  assert.equal(await filesInFragment("#heading"), undefined);
  await assert.rejects(filesInFragment(fragment.slice(0, -9)), /damaged/);
  await assert.rejects(filesInFragment("#program=%E0%A4%A"), /damaged/);
  await assert.rejects(filesInFragment(await packed('[{"name":"../a.dmc","text":""}]')), /damaged/);
  await assert.rejects(filesInFragment(await packed(" ".repeat(20_000_000))), /past the limit/);
  await assert.rejects(filesInFragment(`#program=${"a".repeat(100_001)}`), /past the limit/);
  await assert.rejects(fragmentFor([{ name: "p.dmc", text: " ".repeat(1 << 20) }]), /too large/);
  assert.deepEqual(fromBase64("-_8"), Uint8Array.of(0xfb, 0xff));
});

test("the model's line replaces the old one, and goes below the preprocessor's", () => {
  const edited = (text: string): string => {
    const { from, to, insert } = modelLineEdit(text, "DMC-4143");
    return text.slice(0, from) + insert + text.slice(to);
  };
  assert.equal(
    edited("REM a\nREM riovm: model RIO-47200\nEN"),
    "REM a\nREM riovm: model DMC-4143\nEN",
  );
  assert.equal(edited("## a\n## b\nEN"), "## a\n## b\nREM riovm: model DMC-4143\nEN");
});
