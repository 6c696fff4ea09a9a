// The parts of the extension that need no VS Code.

import assert from "node:assert/strict";
import * as path from "node:path";
import { test } from "node:test";
import { locate } from "../src/locate";
import { scenariosFor } from "../src/scenarios";
import { summarize } from "../src/usage";
import { RIOVM, scratch } from "./support";

test("riovm is found on the PATH, or where the setting says", async () => {
  const folder = path.dirname(RIOVM);
  assert.deepEqual(await locate("", "/", `/nowhere${path.delimiter}${folder}`), { command: RIOVM });
  assert.deepEqual(await locate("./riovm", folder, ""), { command: RIOVM });
});

test("if it is missing or too old, the user is told how to get it", async (context) => {
  const folder = scratch(context, { riovm: "#!/bin/sh\nexit 2\n" });
  const problem = async (setting: string, searchPath: string): Promise<string> =>
    JSON.stringify(await locate(setting, folder, searchPath));
  assert.match(await problem("", path.relative(".", folder)), /not on the PATH.*dev package/);
  assert.match(await problem("bin/riovm", ""), /There is no riovm at .*dev package/);
  assert.match(await problem("", folder), /too old.*dev package/);
});

test("a program's scenarios are those that name it", async (context) => {
  const folder = scratch(context, {
    "one.scenario": "model host\r\nprogram tank.dmc\r\n",
    "tests/two.scenario": Buffer.from('\ufeffprogram "../tank.dmc"\n', "utf16le"),
    "other.scenario": "program bigtank.dmc\n# program tank.dmc\n",
  });
  assert.deepEqual(await scenariosFor(path.join(folder, "tank.dmc")), [
    path.join(folder, "one.scenario"),
    path.join(folder, "tests", "two.scenario"),
  ]);
});

test("the status names the fullest capacity", () => {
  const low = { used: 1, limit: 100 };
  const usage = {
    lines: { used: 200, limit: 400 },
    width: { used: 40, limit: 40 },
    labels: low,
    variables: low,
    arrays: low,
    elements: low,
    compression: 0,
  };
  const roomy = summarize({ uri: "", model: "RIO-47142", usage });
  assert.deepEqual([roomy.text, roomy.isTight], ["RIO-47142: 200/400 lines", false]);
  const tight = summarize({
    uri: "",
    model: "M",
    usage: { ...usage, arrays: { used: 6, limit: 6 } },
  });
  assert.deepEqual([tight.text, tight.isTight], ["M: 6/6 arrays", true]);
});
