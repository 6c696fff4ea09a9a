// Help while typing: hover, completion, the form of the command at the cursor, and formatting.

import {
  acceptCompletion,
  autocompletion,
  completionStatus,
  moveCompletionSelection,
  selectedCompletion,
  snippet,
} from "@codemirror/autocomplete";
import type { Completion, CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import { StateEffect, StateField } from "@codemirror/state";
import type { EditorState, Extension } from "@codemirror/state";
import { EditorView, hoverTooltip, keymap, showTooltip } from "@codemirror/view";
import type { Tooltip } from "@codemirror/view";

import { make } from "../../../components/dom.js";
import { withCode } from "../panels/text.js";
import type { CompletionItem, Language } from "./language.js";
import { changesOf, offsetAt, positionAt, spanOf } from "./places.js";

const SNIPPET_FORMAT = 2;

/** The server's Markdown has only paragraphs, code within them, and fenced blocks. */
function helpElement(markdown: string): HTMLElement {
  const parts = markdown.split(/^```\w*$/m).map((part, index) => {
    const text = part.replace(/^\n+|\n+$/g, "");
    return text && (index % 2 ? make("pre", {}, text) : make("p", {}, ...withCode(text)));
  });
  return make("div", { className: "help" }, ...parts);
}

async function hoverAt(
  language: Language,
  name: string,
  view: EditorView,
  offset: number,
): Promise<Tooltip | null> {
  const { doc } = view.state;
  const found = await language
    .ask("hover", name, { position: positionAt(doc, offset) })
    .catch(() => null);
  if (!found || view.state.doc !== doc) return null;
  const { from, to } = spanOf(doc, found.range);
  return { pos: from, end: to, create: () => ({ dom: helpElement(found.contents.value) }) };
}

const setHelp = StateEffect.define<Tooltip | null>();

/** Help that was asked for by a key. It stays until the cursor or the focus moves. */
const askedHelp = StateField.define<Tooltip | null>({
  create: () => null,
  update(old, { effects, docChanged, selection }) {
    const asked = effects.find((effect) => effect.is(setHelp));
    if (asked) return asked.value;
    return docChanged || selection ? null : old;
  },
  provide: (field) => [
    showTooltip.from(field),
    EditorView.focusChangeEffect.of((_state, hasFocus) => (hasFocus ? null : setHelp.of(null))),
  ],
});

function hideHelp(view: EditorView): boolean {
  if (!view.state.field(askedHelp)) return false;
  view.dispatch({ effects: setHelp.of(null) });
  return true;
}

function asCompletion({
  label,
  detail,
  documentation,
  insertTextFormat,
  textEdit,
}: CompletionItem): Completion {
  const apply = insertTextFormat === SNIPPET_FORMAT ? snippet(textEdit.newText) : textEdit.newText;
  return { label, detail: detail === label ? undefined : detail, info: documentation, apply };
}

async function complete(
  language: Language,
  name: string,
  context: CompletionContext,
): Promise<CompletionResult | null> {
  if (!context.explicit && !context.matchBefore(/[A-Za-z_#@]\w*/)) return null;
  const { doc } = context.state;
  const position = positionAt(doc, context.pos);
  const { items = [] } =
    (await language.ask("completion", name, { position }).catch(() => null)) ?? {};
  const [first] = items;
  if (!first) return null;
  // CodeMirror replaces one stretch, so an offer that begins elsewhere gets the text between.
  const from = Math.min(...items.map(({ textEdit }) => offsetAt(doc, textEdit.range.start)));
  const options = items.map((item) => {
    const lead = doc.sliceString(from, offsetAt(doc, item.textEdit.range.start));
    const textEdit = { ...item.textEdit, newText: lead + item.textEdit.newText };
    return asCompletion({ ...item, label: lead + item.label, textEdit });
  });
  return { from, options };
}

/** Nothing is chosen at first, so that Enter after `EN` ends the line. Tab takes the first. */
function takeCompletion(view: EditorView): boolean {
  if (completionStatus(view.state) !== "active") return false;
  if (!selectedCompletion(view.state)) moveCompletionSelection(true)(view);
  return acceptCompletion(view);
}

async function format(language: Language, name: string, view: EditorView): Promise<void> {
  const { doc } = view.state;
  const edits = await language.ask("formatting", name).catch(() => null);
  if (edits && view.state.doc === doc) view.dispatch({ changes: changesOf(doc, edits) });
}

/** One line about the command and the field that the cursor is in, or else nothing. */
export async function describeCursor(
  language: Language,
  name: string,
  state: EditorState,
): Promise<string> {
  const position = positionAt(state.doc, state.selection.main.head);
  const found = await language.ask("signatureHelp", name, { position }).catch(() => null);
  const signature = found?.signatures[0];
  if (!signature) return "";
  const field = signature.parameters[found.activeParameter]?.documentation;
  return field ? `${signature.label} \u2014 ${field}` : signature.label;
}

export function assists(language: Language, name: string): Extension {
  const showHelp = (view: EditorView): boolean => {
    void hoverAt(language, name, view, view.state.selection.main.head).then((tooltip) => {
      view.dispatch({ effects: setHelp.of(tooltip) });
    });
    return true;
  };
  const startFormatting = (view: EditorView): boolean => {
    void format(language, name, view);
    return true;
  };
  return [
    hoverTooltip((view, offset) => hoverAt(language, name, view, offset), { hideOnChange: true }),
    askedHelp,
    autocompletion({
      override: [(context) => complete(language, name, context)],
      selectOnOpen: false,
      interactionDelay: 0,
      icons: false,
    }),
    keymap.of([
      { key: "Tab", run: takeCompletion },
      { key: "Escape", run: hideHelp },
      { key: "F1", run: showHelp },
      { key: "Mod-i", run: showHelp },
      { key: "Shift-Alt-f", run: startFormatting },
    ]),
  ];
}
