// The debugger's marks in the text: breakpoints, and the line that each thread is at.

import { RangeSet, StateEffect, StateField } from "@codemirror/state";
import type { EditorState, Extension, Text } from "@codemirror/state";
import {
  Decoration,
  EditorView,
  gutter,
  GutterMarker,
  keymap,
  lineNumbers,
} from "@codemirror/view";
import type { BlockInfo, DecorationSet } from "@codemirror/view";

import { make } from "../../../components/dom.js";
import type { ThreadPlace } from "../engine/protocol.js";

class BreakpointMarker extends GutterMarker {
  override toDOM(): Node {
    return make("span", { className: "breakpoint", title: "Breakpoint" });
  }
}

const marker = new BreakpointMarker();

/** Both replace all such marks. Lines count from 1. */
export const setBreakpoints = StateEffect.define<number[]>();
export const setThreads = StateEffect.define<ThreadPlace[]>();

const hasLine = (doc: Text, line: number): boolean => line >= 1 && line <= doc.lines;

const breakpoints = StateField.define<RangeSet<GutterMarker>>({
  create: () => RangeSet.empty as RangeSet<GutterMarker>,
  update(old, { effects, changes, newDoc }) {
    const lines = effects.find((effect) => effect.is(setBreakpoints))?.value;
    if (!lines) return old.map(changes);
    const known = [...new Set(lines)].filter((line) => hasLine(newDoc, line));
    return RangeSet.of(
      known.map((line) => marker.range(newDoc.line(line).from)),
      true,
    );
  },
});

function threadMarks(doc: Text, places: ThreadPlace[]): DecorationSet {
  const lines = [...new Set(places.map(({ line }) => line))].filter((line) => hasLine(doc, line));
  const marks = lines.map((line) => {
    const numbers = places.filter((place) => place.line === line).map(({ thread }) => thread);
    const attributes = { "data-threads": `\u25C0 ${numbers.join(" ")}` };
    return Decoration.line({ attributes }).range(doc.line(line).from);
  });
  return Decoration.set(marks, true);
}

/** Once the text has changed, it is no longer the one that runs. */
const threads = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(old, { effects, docChanged, newDoc }) {
    const places = effects.find((effect) => effect.is(setThreads))?.value;
    if (places) return threadMarks(newDoc, places);
    return docChanged ? Decoration.none : old;
  },
  provide: (field) => EditorView.decorations.from(field),
});

export function breakpointLines(state: EditorState): number[] {
  const lines = new Set<number>();
  state.field(breakpoints, false)?.between(0, state.doc.length, (from) => {
    lines.add(state.doc.lineAt(from).number);
  });
  return [...lines];
}

/** Line numbers, with the marks. `onToggle` hears when the user has set or cleared a breakpoint. */
export function debuggerMarks(onToggle: () => void): Extension {
  const toggle = (view: EditorView, offset: number): boolean => {
    const lines = new Set(breakpointLines(view.state));
    const { number } = view.state.doc.lineAt(offset);
    if (!lines.delete(number)) lines.add(number);
    view.dispatch({ effects: setBreakpoints.of([...lines]) });
    onToggle();
    return true;
  };
  const domEventHandlers = {
    click: (view: EditorView, line: BlockInfo) => toggle(view, line.from),
  };
  return [
    breakpoints,
    threads,
    gutter({
      class: "breakpoints",
      markers: (view) => view.state.field(breakpoints),
      domEventHandlers,
    }),
    lineNumbers({ domEventHandlers }),
    keymap.of([{ key: "F9", run: (view) => toggle(view, view.state.selection.main.head) }]),
  ];
}
