// Which scenarios test a program.

import { readdir, readFile } from "node:fs/promises";
import * as path from "node:path";

async function scenariosIn(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch(() => []);
  return names.filter((name) => /\.scenario$/i.test(name)).map((name) => path.join(folder, name));
}

/** Only the name is sought, in either width of character: riovm does the real reading. */
async function mentions(scenario: string, name: string): Promise<boolean> {
  const bytes = await readFile(scenario).catch(() => Buffer.alloc(0));
  const lines = [bytes.toString("utf8"), bytes.toString("utf16le")].join("\n").split(/[\r\n]/);
  return lines.some((line) => /^[\s\uFEFF]*program\s/.test(line) && endsPathWith(line, name));
}

function endsPathWith(line: string, name: string): boolean {
  const before = line.charAt(line.indexOf(name) - 1);
  return line.includes(name) && /[\s"/\\]/.test(before);
}

/** Those beside it, or in a `test` or `tests` folder there, that have a `program` step for it. */
export async function scenariosFor(program: string): Promise<string[]> {
  const folders = ["", "test", "tests"].map((name) => path.join(path.dirname(program), name));
  const found: string[] = [];
  for (const scenario of (await Promise.all(folders.map(scenariosIn))).flat())
    if (await mentions(scenario, path.basename(program))) found.push(scenario);
  return found.sort();
}
