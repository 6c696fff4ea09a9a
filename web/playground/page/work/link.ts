// A link carries a project in its fragment, which a browser sends to no server.
// docs/playground.md gives the two forms.

import { fromBase64, gunzip, gzip, toBase64 } from "./bytes.js";
import { asFiles, MOST_BYTES, MOST_BYTES_TEXT } from "./project.js";
import type { Files } from "./project.js";

const LONGEST_FRAGMENT = 100_000;
const LIMITS = `${LONGEST_FRAGMENT.toLocaleString("en")} characters, and ${MOST_BYTES_TEXT} unpacked`;

export async function fragmentFor(files: Files): Promise<string> {
  const bytes = new TextEncoder().encode(JSON.stringify(files));
  const fragment = `#files=${toBase64(await gzip(bytes))}`;
  if (bytes.length > MOST_BYTES || fragment.length > LONGEST_FRAGMENT)
    throw new Error(`This is too large for a link, which holds ${LIMITS}. Save the files instead.`);
  return fragment;
}

async function unpack(form: string, content: string): Promise<unknown> {
  if (content.length > LONGEST_FRAGMENT) throw new RangeError("too long");
  if (form === "program") return [{ name: "program.dmc", text: decodeURIComponent(content) }];
  return JSON.parse(new TextDecoder().decode(await gunzip(fromBase64(content), MOST_BYTES)));
}

/** Gives nothing for a fragment that is not one of ours. */
export async function filesInFragment(fragment: string): Promise<Files | undefined> {
  const [start, form] = /^#(files|program)=/.exec(fragment) ?? [];
  if (!start || !form) return undefined;
  const value = await unpack(form, fragment.slice(start.length)).catch((error: unknown) => {
    if (error instanceof RangeError) throw new Error(`The link is past the limit of ${LIMITS}.`);
  });
  const files = asFiles(value);
  if (!files) throw new Error("The link is damaged. It may have been cut short.");
  return files;
}
