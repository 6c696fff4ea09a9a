// Turns the engine's text into nodes. None of it is ever read as markup.

import { make } from "../../../components/dom.js";

export const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? "" : "s"}`;

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);

/** What stands between backticks becomes code. */
export function withCode(text: string): (Node | string)[] {
  return text
    .split(/`([^`\n]+)`/)
    .map((part, index) => (index % 2 ? make("code", {}, part) : part));
}

/** The classes for the colour codes that the REPL writes. */
const STYLES: Partial<Record<string, string>> = {
  "1": "strong",
  "2": "message",
  "1;31": "refusal",
  "1;32": "lit",
  "1;33": "caution",
  "1;34": "message",
  "1;36": "typed",
};

/** Cuts a terminal's text where its colour changes. */
export function colouredPieces(text: string): { text: string; className: string }[] {
  const [plain = "", ...coloured] = text.split("\x1b[");
  const pieces = coloured.map((piece) => {
    const end = piece.indexOf("m");
    return { text: piece.slice(end + 1), className: STYLES[piece.slice(0, end)] ?? "reply" };
  });
  return [{ text: plain, className: "reply" }, ...pieces].filter((piece) => piece.text);
}
