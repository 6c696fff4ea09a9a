// A project is what the page has open: a program, and the files that go with it.

import type { Lesson, TextFile } from "../engine/protocol.js";

export const MOST_FILES = 16;
export const MOST_BYTES = 1024 * 1024;
export const MOST_BYTES_TEXT = "1 MiB";
const LONGEST_NAME = 255;

/** The program comes first. */
export type Files = [TextFile, ...TextFile[]];

export interface Project {
  /** `own:`, `example:` or `lesson:` and a name, or else LINK_ID. */
  id: string;
  files: Files;
  lesson?: Lesson;
}

/** The project that a link has brought. It is kept only once it has an id of its own. */
export const LINK_ID = "link";

export const isScenario = (name: string): boolean => /\.scenario$/i.test(name);
export const isLog = (name: string): boolean => /\.(csv|tsv)$/i.test(name);
export const isProgram = (name: string): boolean => !isScenario(name) && !isLog(name);

export function scenarioOf({ files }: Project): TextFile | undefined {
  return files.find(({ name }) => isScenario(name));
}

function isSoundName(name: string): boolean {
  return name.length <= LONGEST_NAME && !/^(\.{0,2}|-)$|[/\\\p{Cc}\p{Surrogate}]/u.test(name);
}

function asFile(value: unknown): TextFile | undefined {
  const { name, text } = (value ?? {}) as Partial<Record<string, unknown>>;
  if (typeof name !== "string" || typeof text !== "string" || !isSoundName(name)) return undefined;
  return { name, text: text.replace(/\r\n?/g, "\n") };
}

/** Checks what has come from outside: a link, the browser's storage or the disk. */
export function asFiles(value: unknown): Files | undefined {
  if (!Array.isArray(value) || value.length > MOST_FILES) return undefined;
  const files = value.flatMap((each) => asFile(each) ?? []);
  const [program, ...others] = files;
  const areDistinct = new Set(files.map(({ name }) => name)).size === value.length;
  return program && isProgram(program.name) && areDistinct ? [program, ...others] : undefined;
}

export function starterScenario(program: string): TextFile {
  const text = `program ${program}

case it starts without an error
wait 1s
# Then say what must be true, as in:
# expect @OUT[0]=1
`;
  return { name: `${program.replace(/\.[^.]*$/, "")}.scenario`, text };
}

export const STARTER_PROGRAM = `REM Flashes output 0.
#AUTO
#flash
SB 0
WT 500
CB 0
WT 500
JP #flash
`;

const MODEL_LINE = /^[ \t]*REM[ \t]+riovm:[ \t]*model\b.*$/im;

/** A new text for a program, which goes on asking for the old one's model unless it names its own. */
export function withModelLineOf(old: string, text: string): string {
  const line = MODEL_LINE.exec(old)?.[0];
  return line && !MODEL_LINE.test(text) ? `${line}\n${text}` : text;
}

/** The change to a program's text that makes it ask for this model. */
export function modelLineEdit(
  text: string,
  model: string,
): { from: number; to: number; insert: string } {
  const line = `REM riovm: model ${model}`;
  const old = MODEL_LINE.exec(text);
  if (old) return { from: old.index, to: old.index + old[0].length, insert: line };
  // The preprocessor is asked for by `##` lines at the very top, so those stay there.
  const top = /^(##.*\n)*/.exec(text)?.[0].length ?? 0;
  return { from: top, to: top, insert: `${line}\n` };
}
