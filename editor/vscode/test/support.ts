import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import type { TestContext } from "node:test";

function required(name: string): string {
  const value = process.env[name];
  if (!value) throw new Error(`${name} is not set: run \`./dev builds vscode\``);
  return value;
}

export const RIOVM = required("RIOVM");
export const SOURCE = required("RIOVM_SOURCE");

/** Writes files in a folder that lasts as long as the test. */
export function scratch(context: TestContext, files: Record<string, string | Buffer>): string {
  const folder = mkdtempSync(path.join(tmpdir(), "riovm-"));
  context.after(() => {
    rmSync(folder, { recursive: true });
  });
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), contents, { mode: 0o700 });
  }
  return folder;
}
