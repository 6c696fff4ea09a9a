// Finds the riovm command.

import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";

export type Search = { command: string } | { problem: string };

const NAME = process.platform === "win32" ? "riovm.exe" : "riovm";
const HOW_TO_GET =
  "To get it, run `./dev package` in riovm's source and install the package that it makes, " +
  "or run `./dev build` there and set riovm.path to build/release/riovm.";

/** A relative folder on the PATH is passed over, or an opened project could supply the command. */
function onPath(name: string, searchPath: string): string | undefined {
  return searchPath
    .split(path.delimiter)
    .filter((folder) => path.isAbsolute(folder))
    .map((folder) => path.join(folder, name))
    .find((file) => existsSync(file));
}

/** `setting` is empty, a bare name, or a path, which may start at `~` or at `folder`. */
export async function locate(setting: string, folder: string, searchPath: string): Promise<Search> {
  const name = setting === "" ? NAME : setting.replace(/^~(?=[/\\])/, () => homedir());
  const isBare = path.basename(name) === name;
  const command = isBare ? onPath(name, searchPath) : path.resolve(folder, name);
  if (command === undefined) return { problem: `${name} is not on the PATH. ${HOW_TO_GET}` };
  if (!existsSync(command)) return { problem: `There is no riovm at ${command}. ${HOW_TO_GET}` };
  try {
    await promisify(execFile)(command, ["lsp", "--help"], { timeout: 20_000 });
    return { command };
  } catch {
    return {
      problem: `${command} does not run, or is too old to have \`riovm lsp\`. ${HOW_TO_GET}`,
    };
  }
}
