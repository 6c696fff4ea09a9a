// Colours the text. A program's words are told apart by the controller's own parser.

import { RangeSetBuilder, StateEffect, StateField } from "@codemirror/state";
import type { Extension, Text } from "@codemirror/state";
import { Decoration, EditorView, MatchDecorator, ViewPlugin } from "@codemirror/view";
import type { DecorationSet, ViewUpdate } from "@codemirror/view";

import type { Language } from "./language.js";
import { offsetAt } from "./places.js";

const NUMBERS_IN_TOKEN = 5;

/** In characters. Colouring a longer text would hold up the page at each keystroke. */
const LONGEST_COLOURED = 250_000;

const markOf = (type: string): Decoration => Decoration.mark({ class: `token-${type}` });

const setColours = StateEffect.define<DecorationSet>();

/** Until the next answer comes, the old colours move with the text. */
const colours = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, { effects, changes }) =>
    effects.find((effect) => effect.is(setColours))?.value ?? old.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

/** Each token's place is counted from that of the one before. */
function decorate(doc: Text, data: number[], types: string[]): DecorationSet {
  const marks = types.map(markOf);
  const builder = new RangeSetBuilder<Decoration>();
  let [line, character] = [0, 0];
  for (let i = 0; i < data.length; i += NUMBERS_IN_TOKEN) {
    const [down = 0, along = 0, length = 0, type = 0] = data.slice(i, i + NUMBERS_IN_TOKEN);
    line += down;
    character = down ? along : character + along;
    const from = offsetAt(doc, { line, character });
    const to = offsetAt(doc, { line, character: character + length });
    const mark = marks[type];
    if (mark && to > from) builder.add(from, to, mark);
  }
  return builder.finish();
}

export function programColours(language: Language, name: string): Extension {
  const asker = ViewPlugin.define((view) => {
    let isAsking = false;
    let isDestroyed = false;

    // There is one request at a time, so that fast typing cannot pile them up.
    async function refresh(): Promise<void> {
      const { doc } = view.state;
      if (doc.length > LONGEST_COLOURED) return;
      isAsking = true;
      const tokens = await language.ask("semanticTokens/full", name).catch(() => null);
      isAsking = false;
      if (isDestroyed) return;
      if (view.state.doc !== doc) await refresh();
      else if (tokens)
        view.dispatch({ effects: setColours.of(decorate(doc, tokens.data, language.tokenTypes)) });
    }

    void refresh();
    return {
      update({ docChanged }: ViewUpdate) {
        // The project takes the new text only after this update.
        if (docChanged && !isAsking) queueMicrotask(() => void refresh());
      },
      destroy() {
        isDestroyed = true;
      },
    };
  });
  return [colours, asker];
}

/** A scenario's comments and cases, the word that begins each step, and its strings. */
export function scenarioColours(): Extension {
  const matcher = new MatchDecorator({
    regexp:
      /(?<comment>^\s*#(?: .*|$))|(?<function>^case\b.*)|(?<keyword>^[a-z]+\b(?!=))|(?<string>"[^"]*")/g,
    decoration: ({ groups = {} }) => markOf(Object.keys(groups).find((type) => groups[type]) ?? ""),
  });
  class Marker {
    marks: DecorationSet;

    constructor(view: EditorView) {
      this.marks = matcher.createDeco(view);
    }

    update(update: ViewUpdate): void {
      this.marks = matcher.updateDeco(update, this.marks);
    }
  }
  return ViewPlugin.fromClass(Marker, { decorations: ({ marks }) => marks });
}
