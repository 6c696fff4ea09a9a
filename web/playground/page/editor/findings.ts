// The checker's findings and fixes: marked in the text, and listed below it.

import { linter } from "@codemirror/lint";
import type { Action, Diagnostic as Finding } from "@codemirror/lint";
import type { Extension, Text } from "@codemirror/state";
import type { EditorView } from "@codemirror/view";

import { make } from "../../../components/dom.js";
import { withCode } from "../panels/text.js";
import { uriOf } from "./language.js";
import type { CodeAction, Diagnostic, Language } from "./language.js";
import { changesOf, spanOf } from "./places.js";

const SEVERITIES = { 1: "error", 2: "warning", 3: "info" } as const;
const CHECK_DELAY_MS = 300;

export interface Checking {
  language: Language;
  name: string;
  /** A variable that a lesson's test sets, and that is therefore not unset. */
  givenVariable: string | undefined;
  /** Takes the findings, or why there are none. */
  tell: (findings: Finding[] | Error) => void;
}

/** A fix is made only on the text that it was worked out for, and only if it needs no other file. */
function asActions(doc: Text, name: string, { title, edit }: CodeAction): Action[] {
  const edits = edit.changes[uriOf(name)];
  if (!edits || Object.keys(edit.changes).length > 1) return [];
  const apply = (view: EditorView): void => {
    if (view.state.doc === doc)
      view.dispatch({ changes: changesOf(doc, edits), userEvent: "input.fix" });
    view.focus();
  };
  return [{ name: title.replaceAll("`", ""), apply }];
}

const keyOf = ({ range, message }: Diagnostic): string => JSON.stringify([range.start, message]);

async function findIn(doc: Text, { language, name, givenVariable }: Checking): Promise<Finding[]> {
  const isGiven = ({ code, range }: Diagnostic): boolean => {
    const { from, to } = spanOf(doc, range);
    return code === "unset-variable" && doc.sliceString(from, to) === givenVariable;
  };
  const diagnostics = (await language.check(name)).filter((each) => !isGiven(each));
  const range = { start: { line: 0, character: 0 }, end: { line: doc.lines, character: 0 } };
  const fixes =
    (diagnostics.length > 0 ? await language.ask("codeAction", name, { range }) : null) ?? [];
  return diagnostics.map((diagnostic) => ({
    ...spanOf(doc, diagnostic.range),
    severity: SEVERITIES[diagnostic.severity],
    source: diagnostic.code,
    message: diagnostic.message,
    renderMessage: () => make("span", {}, ...withCode(diagnostic.message)),
    actions: fixes
      .filter((fix) => fix.diagnostics.map(keyOf).includes(keyOf(diagnostic)))
      .flatMap((fix) => asActions(doc, name, fix)),
  }));
}

export function checker(checking: Checking): Extension {
  const check = async (view: EditorView): Promise<Finding[]> => {
    const { doc } = view.state;
    const found = await findIn(doc, checking).catch((error: unknown) => error as Error);
    if (view.state.doc === doc) checking.tell(found);
    return found instanceof Error ? [] : found;
  };
  return linter(check, { delay: CHECK_DELAY_MS });
}

/** An item of the list, whose buttons go to the place and make the fixes. */
export function findingElement(
  view: EditorView,
  { from, to, severity, message, actions = [] }: Finding,
): HTMLElement {
  const place = make(
    "button",
    { className: "place", title: "Go there" },
    `${severity === "info" ? "note" : severity}, line ${view.state.doc.lineAt(from).number}`,
  );
  place.onclick = () => {
    const { length } = view.state.doc;
    view.dispatch({
      selection: { anchor: Math.min(from, length), head: Math.min(to, length) },
      scrollIntoView: true,
    });
    view.focus();
  };
  const fixes = actions.map(({ name, apply }) =>
    make(
      "button",
      {
        className: "fix",
        onclick: () => {
          apply(view, from, to);
        },
      },
      `Fix: ${name}`,
    ),
  );
  return make(
    "li",
    { className: severity },
    place,
    make("span", {}, ...withCode(message)),
    ...fixes,
  );
}
