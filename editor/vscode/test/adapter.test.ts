// `riovm dap` under the client that VS Code's own adapters are tested with.

import assert from "node:assert/strict";
import * as path from "node:path";
import { test, type TestContext } from "node:test";
import { DebugClient } from "@vscode/debugadapter-testsupport";
import { RIOVM, scratch, SOURCE } from "./support";

const TANK = path.join(SOURCE, "examples", "tank.dmc");
const THREAD = { threadId: 1 };

async function connect(context: TestContext): Promise<DebugClient> {
  const client = new DebugClient(RIOVM, "dap", "riovm");
  client.defaultTimeout = 60_000;
  await client.start();
  context.after(() => client.stop());
  return client;
}

function program(context: TestContext, text: string): string {
  return path.join(scratch(context, { "a.dmc": text }), "a.dmc");
}

async function stops(
  client: DebugClient,
  action: Promise<unknown>,
  reason: string,
  line: number,
): Promise<void> {
  await Promise.all([client.assertStoppedLocation(reason, { line }), action]);
}

async function scope(client: DebugClient, name: string): Promise<{ variablesReference: number }> {
  const frameId = (await client.stackTraceRequest(THREAD)).body.stackFrames[0]?.id ?? 0;
  const found = (await client.scopesRequest({ frameId })).body.scopes.find(
    (each) => each.name === name,
  );
  assert.ok(found);
  return { variablesReference: found.variablesReference };
}

async function values(client: DebugClient, name: string): Promise<Record<string, string>> {
  const { variables } = (await client.variablesRequest(await scope(client, name))).body;
  return Object.fromEntries(variables.map((each) => [each.name, each.value]));
}

test("a program prints, and ends", async (context) => {
  const client = await connect(context);
  await Promise.all([
    client.configurationSequence(),
    client.launch({ program: program(context, "MG 1+2*3\nEN\n") }),
    client.assertOutput("stdout", " 9.0000\n"),
    client.waitForEvent("terminated"),
  ]);
});

test("a launch that cannot work is an error", async (context) => {
  const client = await connect(context);
  await assert.rejects(client.launch({ program: TANK, model: "RIO-9" }), /no model `RIO-9`/);
});

test("steps go in, out, over and back", async (context) => {
  const client = await connect(context);
  const file = program(context, "n=1\nJS #twice\nJS #twice\nEN\n#twice;n=n*2\nEN\n");
  await client.hitBreakpoint({ program: file }, { path: file, line: 2 });
  await stops(client, client.stepInRequest(THREAD), "step", 5);
  await stops(client, client.stepOutRequest(THREAD), "step", 3);
  await stops(client, client.nextRequest(THREAD), "step", 4);
  assert.deepEqual(await values(client, "Variables"), { n: "4" });
  await stops(client, client.stepBackRequest(THREAD), "step", 6);
  await stops(client, client.reverseContinueRequest(THREAD), "breakpoint", 2);
  assert.deepEqual(await values(client, "Variables"), { n: "1" });
});

test("a run-time error is an exception", async (context) => {
  const client = await connect(context);
  const launched = client.launch({ program: program(context, "x=1\nSB 99\n") });
  await stops(client, Promise.all([client.configurationSequence(), launched]), "exception", 2);
  assert.equal(
    (await client.exceptionInfoRequest(THREAD)).body.exceptionId,
    "6 Number out of range",
  );
});

test("an input that is set takes the program down another path", async (context) => {
  const client = await connect(context);
  const launched = client.launch({ program: program(context, "AI -2\nSB 0\n#a;JP #a\n") });
  await Promise.all([client.configurationSequence(), launched]);
  await stops(client, client.pauseRequest(THREAD), "pause", 1);
  await client.setVariableRequest({ ...(await scope(client, "Inputs")), name: "DI2", value: "0" });
  await stops(client, client.nextRequest(THREAD), "step", 2);
  await stops(client, client.nextRequest(THREAD), "step", 3);
  assert.equal((await values(client, "Outputs")).DO0, "1");
  const typed = await client.evaluateRequest({ expression: "MG @OUT[0]", context: "repl" });
  assert.equal(typed.body.result, " 1.0000");
});

test("a scenario drives the inputs", async (context) => {
  const client = await connect(context);
  const folder = scratch(context, {
    "a.dmc": "AA 0,4\nMG TIME\nEN\n",
    "a.scenario": "program a.dmc\nramp AI0 0 5 100s\nwait 2min\n",
  });
  const breakpoint = { path: path.join(folder, "a.dmc"), line: 2 };
  await client.hitBreakpoint({ scenario: path.join(folder, "a.scenario") }, breakpoint);
  const time = Number((await client.evaluateRequest({ expression: "TIME" })).body.result);
  assert.ok(Math.abs(time - 80_000) < 100, `4 V of 5 comes after 80 s, not ${time} ms`);
});
