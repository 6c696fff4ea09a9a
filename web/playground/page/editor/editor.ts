// The editor: a tab for each of a project's files, the text, and what the checker says of it.

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { lintKeymap } from "@codemirror/lint";
import type { Diagnostic as Finding } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState } from "@codemirror/state";
import type { ChangeSpec, Extension, TransactionSpec } from "@codemirror/state";
import {
  EditorView,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  tooltips,
} from "@codemirror/view";
import type { ViewUpdate } from "@codemirror/view";

import { changeDetector, make, setText } from "../../../components/dom.js";
import type { TextFile, ThreadPlace } from "../engine/protocol.js";
import { byId } from "../panels/elements.js";
import { counted } from "../panels/text.js";
import { isLog, isScenario } from "../work/project.js";
import type { Project } from "../work/project.js";
import { assists, describeCursor } from "./assists.js";
import { programColours, scenarioColours } from "./colours.js";
import { checker, findingElement } from "./findings.js";
import type { Language } from "./language.js";
import { breakpointLines, debuggerMarks, setBreakpoints, setThreads } from "./marks.js";

const CURSOR_DELAY_MS = 150;

export interface EditorListener {
  /** One of the project's files has its new text. */
  onEdit: () => void;
  onBreakpoints: () => void;
  /** The checker has read the program as this model would. */
  onModel: (model: string) => void;
}

const BASICS: Extension = [
  history(),
  EditorView.lineWrapping,
  highlightSpecialChars(),
  highlightActiveLineGutter(),
  tooltips({ parent: byId("tooltips") }),
  // Ctrl-Enter runs the program, and Tab moves on to the next control.
  keymap.of([
    ...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"),
    ...historyKeymap,
    ...searchKeymap,
    ...lintKeymap,
  ]),
];

export class Editor {
  readonly #language: Language;
  readonly #listener: EditorListener;
  readonly #view = new EditorView({ parent: byId("text") });
  /** The states of the files that are not in view, with their histories. */
  #states = new Map<TextFile, EditorState>();
  #project: Project;
  #shown: TextFile;
  #havePlacesChanged = changeDetector();
  #cursorTimer = 0;

  /** Call `open` next. */
  constructor(language: Language, project: Project, listener: EditorListener) {
    this.#language = language;
    this.#listener = listener;
    this.#project = project;
    this.#shown = project.files[0];
  }

  get shownFile(): TextFile {
    return this.#shown;
  }

  /** The lines of the program's breakpoints. */
  get breakpoints(): number[] {
    return breakpointLines(this.#stateOf(this.#project.files[0]));
  }

  set breakpoints(lines: number[]) {
    this.#update(this.#project.files[0], { effects: setBreakpoints.of(lines) });
  }

  /** From now on the project's files are changed as the user types. */
  open(project: Project): void {
    this.#project = project;
    this.#states.clear();
    this.#present(project.files[0]);
  }

  /** Brings one of the project's files into view. It may be new. */
  show(file: TextFile): void {
    if (file === this.#shown) return;
    this.#states.set(this.#shown, this.#view.state);
    this.#present(file);
  }

  focus(): void {
    this.#view.focus();
  }

  /** Changes the program, as one step that can be undone. */
  changeProgram(changes: ChangeSpec): void {
    this.show(this.#project.files[0]);
    this.#view.dispatch({ changes, annotations: isolateHistory.of("full") });
  }

  replaceProgram(insert: string): void {
    this.changeProgram({ from: 0, to: this.#project.files[0].text.length, insert });
  }

  /** Marks where the threads are in the program. While it is held, the first is kept in view. */
  showThreads(all: ThreadPlace[], isHeld: boolean): void {
    const [program] = this.#project.files;
    const places = all.filter(({ file }) => file === program.name);
    if (!this.#havePlacesChanged([places, isHeld])) return;
    this.#update(program, { effects: setThreads.of(places) });
    const line = places[0]?.line ?? 0;
    if (isHeld && program === this.#shown && line >= 1 && line <= this.#view.state.doc.lines)
      this.#reveal(line);
  }

  /** Scrolls the text alone, since on a phone the page would jump away from the buttons. */
  #reveal(line: number): void {
    const { top, bottom } = this.#view.lineBlockAt(this.#view.state.doc.line(line).from);
    const scroller = this.#view.scrollDOM;
    const isInView =
      top >= scroller.scrollTop && bottom <= scroller.scrollTop + scroller.clientHeight;
    if (!isInView) scroller.scrollTop = top - scroller.clientHeight / 2;
  }

  #stateOf(file: TextFile): EditorState {
    return file === this.#shown
      ? this.#view.state
      : (this.#states.get(file) ?? this.#newState(file));
  }

  #update(file: TextFile, spec: TransactionSpec): void {
    if (file === this.#shown) this.#view.dispatch(spec);
    else this.#states.set(file, this.#stateOf(file).update(spec).state);
  }

  #present(file: TextFile): void {
    this.#shown = file;
    this.#havePlacesChanged = changeDetector();
    this.#view.setState(this.#states.get(file) ?? this.#newState(file));
    for (const id of ["findings", "summary", "signature"]) byId(id).replaceChildren();
    this.#showTabs();
  }

  #showTabs(): void {
    const tabs = byId("tabs");
    const hadFocus = tabs.contains(document.activeElement);
    tabs.replaceChildren(
      ...this.#project.files.map((file) => {
        const ariaCurrent = String(file === this.#shown);
        return make(
          "button",
          {
            ariaCurrent,
            onclick: () => {
              this.show(file);
            },
          },
          file.name,
        );
      }),
    );
    if (hadFocus) tabs.querySelector<HTMLElement>("[aria-current=true]")?.focus();
  }

  #newState(file: TextFile): EditorState {
    const { name } = file;
    const isMain = file === this.#project.files[0];
    const extensions = [
      isMain ? debuggerMarks(this.#listener.onBreakpoints) : lineNumbers(),
      isLog(name) ? [] : this.#languageSupport(name),
      BASICS,
      EditorView.contentAttributes.of({ "aria-label": name }),
      EditorView.updateListener.of((update) => {
        this.#follow(file, update);
      }),
    ];
    return EditorState.create({ doc: file.text, extensions });
  }

  #languageSupport(name: string): Extension {
    const language = this.#language;
    const givenVariable = this.#project.lesson?.given?.split("=")[0];
    return [
      isScenario(name) ? scenarioColours() : programColours(language, name),
      assists(language, name),
      checker({
        language,
        name,
        givenVariable,
        tell: (findings) => {
          this.#showFindings(findings);
        },
      }),
    ];
  }

  #follow(file: TextFile, { docChanged, selectionSet, state }: ViewUpdate): void {
    if (docChanged) {
      file.text = state.doc.toString();
      this.#listener.onEdit();
    }
    if (!docChanged && !selectionSet) return;
    clearTimeout(this.#cursorTimer);
    this.#cursorTimer = window.setTimeout(() => void this.#showSignature(), CURSOR_DELAY_MS);
  }

  async #showSignature(): Promise<void> {
    const file = this.#shown;
    const text = await describeCursor(this.#language, file.name, this.#view.state);
    if (file === this.#shown) setText(byId("signature"), text);
  }

  #showFindings(findings: Finding[] | Error): void {
    if (findings instanceof Error) {
      byId("findings").replaceChildren();
      setText(byId("summary"), `Not checked: ${findings.message}`);
      return;
    }
    byId("findings").replaceChildren(
      ...findings.map((finding) => findingElement(this.#view, finding)),
    );
    const lines = this.#language.usageOf(this.#shown.name)?.usage.lines;
    const fullness = lines ? ` \u00B7 ${lines.used} of ${lines.limit} lines` : "";
    setText(
      byId("summary"),
      (findings.length ? counted(findings.length, "finding") : "No findings") + fullness,
    );
    const model = this.#language.usageOf(this.#project.files[0].name)?.model;
    if (model) this.#listener.onModel(model);
  }
}
