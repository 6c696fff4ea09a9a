// Between the protocol's places and CodeMirror's offsets. Both count UTF-16 units.

import type { ChangeSpec, Text } from "@codemirror/state";

import type { Position, Range, TextEdit } from "./language.js";

export function positionAt(doc: Text, offset: number): Position {
  const line = doc.lineAt(offset);
  return { line: line.number - 1, character: offset - line.from };
}

/** A place past the end of a line, or of the text, is at that end. */
export function offsetAt(doc: Text, { line, character }: Position): number {
  if (line >= doc.lines) return doc.length;
  const { from, to } = doc.line(line + 1);
  return Math.min(from + character, to);
}

export function spanOf(doc: Text, { start, end }: Range): { from: number; to: number } {
  return { from: offsetAt(doc, start), to: offsetAt(doc, end) };
}

export function changesOf(doc: Text, edits: TextEdit[]): ChangeSpec {
  return edits.map(({ range, newText }) => ({ ...spanOf(doc, range), insert: newText }));
}
