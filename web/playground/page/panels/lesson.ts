// A lesson: its text, its task, and the verdict on the program in the editor.

import { make, setText } from "../../../components/dom.js";
import type { EngineClient } from "../engine/client.js";
import type { Lesson } from "../engine/protocol.js";
import type { Project } from "../work/project.js";
import { byId, onPress } from "./elements.js";
import { messageOf, withCode } from "./text.js";

export interface LessonListener {
  /** The reader wants a line of the lesson typed at the terminal. */
  onTry: (line: string) => void;
  onPassed: (lesson: Lesson) => void;
  onNext: () => void;
}

const INDENT = "    ";

/** A lesson is written for a terminal, so its lines are joined again. */
function paragraph(text: string): HTMLElement {
  return make("p", {}, ...withCode(text.trim().replaceAll("\n", " ")));
}

/** Each line is code, and may have an explanation after a wide space. */
function codeBlock(text: string, onTry: ((line: string) => void) | undefined): HTMLElement {
  const lines = text
    .split("\n")
    .filter(Boolean)
    .map((line) => line.slice(INDENT.length));
  const rows = lines.map((line) => /^(\s*\S.*?)(?: {3,}(.*))?$/.exec(line) ?? []);
  if (!onTry && rows.every(([, , meaning]) => !meaning)) return make("pre", {}, lines.join("\n"));
  return make(
    "div",
    { className: "examples" },
    ...rows.flatMap(([, code = "", meaning = ""]) => [
      onTry
        ? make(
            "button",
            {
              title: "Type it at the terminal",
              onclick: () => {
                onTry(code);
              },
            },
            code,
          )
        : make("code", {}, code),
      make("span", {}, meaning),
    ]),
  );
}

/** Code that follows an invitation to try it can be pressed. */
function lessonElements(text: string, onTry: (line: string) => void): HTMLElement[] {
  const blocks = text.split("\n\n");
  return blocks.map((block, index) => {
    if (!block.startsWith(INDENT)) return paragraph(block);
    const isInvited = /\bTry(\sthese)?:$/.test(blocks[index - 1] ?? "");
    return codeBlock(block, isInvited ? onTry : undefined);
  });
}

export class LessonPanel {
  readonly #engine: EngineClient;
  readonly #listener: LessonListener;
  #project: Project | undefined;
  #isLast = false;

  constructor(engine: EngineClient, listener: LessonListener) {
    this.#engine = engine;
    this.#listener = listener;
    onPress("judge", () => this.judge());
  }

  /** The panel is hidden unless the project is a lesson, of which there are `count`. */
  open(project: Project, count: number): void {
    const { lesson } = project;
    this.#project = project;
    byId("lesson").hidden = !lesson;
    if (!lesson) return;
    this.#isLast = lesson.number === count;
    setText(byId("lesson-number"), `Lesson ${lesson.number} of ${count}`);
    setText(byId("lesson-title"), lesson.title);
    byId("lesson-text").replaceChildren(...lessonElements(lesson.text, this.#listener.onTry));
    byId("task").replaceChildren(
      paragraph(lesson.task.replace(/^./, (first) => first.toUpperCase())),
    );
    byId("hint-text").replaceChildren(paragraph(lesson.hint));
    setText(byId("solution-text"), lesson.solution);
    for (const id of ["hint", "solution"]) byId(id, HTMLDetailsElement).open = false;
    byId("verdict").replaceChildren();
    byId("lesson-body").scrollTop = 0;
  }

  /** The verdict was on another text. */
  noteEdit(): void {
    byId("verdict").firstElementChild?.classList.add("outdated");
  }

  reveal(id: "hint" | "solution"): void {
    const details = byId(id, HTMLDetailsElement);
    details.open = true;
    details.scrollIntoView({ block: "nearest" });
  }

  /** Does nothing unless a lesson is open. */
  async judge(): Promise<void> {
    const project = this.#project;
    if (!project?.lesson) return;
    const { lesson, files } = project;
    const { name, text } = files[0];
    const { has_passed, report } = await this.#engine
      .ask("judge", { lesson: lesson.number, program: name }, { files })
      .catch((error: unknown) => ({
        has_passed: false,
        report: `It could not be judged: ${messageOf(error)}.`,
      }));
    if (has_passed) this.#listener.onPassed(lesson);
    if (project !== this.#project) return;
    byId("verdict").replaceChildren(has_passed ? this.#praise() : this.#failure(report));
    byId("verdict").scrollIntoView({ block: "nearest" });
    if (files[0].text !== text) this.noteEdit();
  }

  #praise(): HTMLElement {
    const next = make(
      "button",
      { className: "primary", onclick: this.#listener.onNext },
      "Next lesson",
    );
    return make(
      "div",
      { className: "passed" },
      make(
        "p",
        {},
        make("b", {}, "Passed!"),
        this.#isLast ? " That was the last lesson. The examples show whole programs." : "",
      ),
      this.#isLast ? "" : next,
    );
  }

  #failure(report: string): HTMLElement {
    const [first = "", ...details] = report.trimEnd().split("\n");
    return make(
      "div",
      { className: "failed" },
      paragraph(first),
      details.length > 0 ? make("pre", { tabIndex: 0 }, details.join("\n")) : "",
    );
  }
}
