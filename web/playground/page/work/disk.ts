// Files on the user's disk. The engine decodes them, so that they read as they do in the command.

import { make } from "../../../components/dom.js";
import type { EngineClient } from "../engine/client.js";
import type { TextFile } from "../engine/protocol.js";
import {
  asFiles,
  isProgram,
  isScenario,
  MOST_BYTES,
  MOST_BYTES_TEXT,
  MOST_FILES,
} from "./project.js";
import type { Files } from "./project.js";

async function decode(engine: EngineClient, file: File): Promise<TextFile> {
  if (file.size > MOST_BYTES)
    throw new Error(`${file.name} is larger than the limit of ${MOST_BYTES_TEXT}.`);
  const buffer = await file.arrayBuffer().catch(() => {
    throw new Error(`${file.name} cannot be read.`);
  });
  const files = [{ name: "opened", bytes: new Uint8Array(buffer) }];
  const { text } = await engine.ask("decode", { file: "opened" }, { files });
  return { name: file.name, text };
}

/** The main program is the first that no other file includes. */
function withMainFirst(files: TextFile[]): TextFile[] {
  const includes = files.flatMap(({ text }) => text.match(/^##include.*/gm) ?? []);
  const programs = files.filter(({ name }) => isProgram(name));
  const main =
    programs.find(({ name }) => !includes.some((line) => line.includes(`"${name}"`))) ??
    programs[0];
  return main ? [main, ...files.filter((file) => file !== main)] : files;
}

/** The files of a new project. If no program was chosen, they join copies of the present ones. */
export async function readFiles(
  engine: EngineClient,
  chosen: File[],
  present: Files,
): Promise<Files> {
  if (chosen.length > MOST_FILES)
    throw new Error(`At most ${MOST_FILES} files can be open together.`);
  if (chosen.filter(({ name }) => isScenario(name)).length > 1)
    throw new Error("Only one scenario can be open at a time.");
  const opened = await Promise.all(chosen.map((file) => decode(engine, file)));
  const isReplaced = ({ name }: TextFile): boolean =>
    opened.some((file) => file.name === name || (isScenario(file.name) && isScenario(name)));
  const hasProgram = opened.some(({ name }) => isProgram(name));
  const files = asFiles(
    hasProgram
      ? withMainFirst(opened)
      : [...present.filter((file) => !isReplaced(file)), ...opened],
  );
  if (!files)
    throw new Error(
      `That would be more than ${MOST_FILES} files, or one has a name that cannot be used.`,
    );
  return files;
}

/** A link chooses its files' names, so an ending that a system might run is not left last. */
export function saveFile({ name, text }: TextFile): void {
  const download = /\.(dmc|scenario|csv|tsv|txt)$/i.test(name) ? name : `${name}.dmc`;
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  make("a", { href, download }).click();
  setTimeout(() => {
    URL.revokeObjectURL(href);
  }, 60_000);
}
