// Joins the parts of the page, and holds the project that is open.

import { make, setText } from "../../components/dom.js";
import { Controller } from "./controller.js";
import { Editor } from "./editor/editor.js";
import { Language } from "./editor/language.js";
import { EngineClient } from "./engine/client.js";
import type { Catalog, Wish } from "./engine/protocol.js";
import { choose } from "./panels/dashboard.js";
import { byId, setEnabled } from "./panels/elements.js";
import { LessonPanel } from "./panels/lesson.js";
import { clearNotice, noticeButton, showFailure, showNotice } from "./panels/notice.js";
import { showPicker } from "./panels/picker.js";
import { TestsPanel } from "./panels/tests.js";
import { readFiles, saveFile } from "./work/disk.js";
import { filesInFragment, fragmentFor } from "./work/link.js";
import {
  LINK_ID,
  modelLineEdit,
  MOST_FILES,
  STARTER_PROGRAM,
  starterScenario,
  withModelLineOf,
} from "./work/project.js";
import type { Project } from "./work/project.js";
import { isOwn, Shelf } from "./work/shelf.js";

export class Playground {
  readonly shelf: Shelf;
  /** For short requests: opening files, and judging. */
  readonly #utility: EngineClient;
  readonly #editor: Editor;
  readonly #controller: Controller;
  readonly #lesson: LessonPanel;
  readonly #tests: TestsPanel;
  #project: Project;

  constructor(module: WebAssembly.Module, utility: EngineClient, catalog: Catalog) {
    this.shelf = new Shelf(catalog.lessons, () => {
      showFailure(
        "This browser's storage is full or turned off, so your work will not survive a reload. Save it as a file.",
      );
    });
    this.#utility = utility;
    this.#project = this.#lastProject();
    const language = new Language(new EngineClient(module), () => this.#project);
    this.#editor = new Editor(language, this.#project, {
      onEdit: () => {
        this.#noteEdit();
      },
      onBreakpoints: () => {
        this.#controller.sendBreakpoints();
      },
      onModel: (model) => {
        choose(byId("model", HTMLSelectElement), model, model);
      },
    });
    this.#controller = new Controller(new EngineClient(module), this.#editor, this.#project, {
      onWish: (wish) => {
        this.#grant(wish);
      },
      onTypedProgram: (text) => {
        this.#takeTypedProgram(text);
      },
    });
    this.#lesson = new LessonPanel(utility, {
      onTry: (line) => {
        const { terminal } = this.#controller.dashboard;
        terminal.enter(line);
        // On a phone the answer would be out of sight.
        terminal.element.scrollIntoView({ block: "nearest" });
      },
      onPassed: (lesson) => {
        this.shelf.notePassed(lesson);
        this.#showChoices();
      },
      onNext: () => {
        this.#openLesson((this.#project.lesson?.number ?? 0) + 1);
      },
    });
    this.#tests = new TestsPanel(new EngineClient(module), (index) => {
      this.#controller.watch(index);
    });
    this.shelf.follow((id) => {
      this.#followOtherTab(id);
    });
  }

  /** Shows the link's project if there is one, or else the one that was open last. */
  async begin(): Promise<void> {
    this.#show(this.#project);
    void this.#controller.follow();
    await this.openLink();
  }

  /** Nothing is kept, and nothing runs, until the reader says so. */
  async openLink(): Promise<void> {
    const files = await filesInFragment(location.hash).catch(showFailure);
    if (!files) return;
    this.#show({ id: LINK_ID, files });
    showNotice(
      "This program came from a link, and has not run. Your own work is still in the list.",
      noticeButton("Keep a copy", () => {
        this.#keep();
      }),
    );
  }

  open(id: string): void {
    const project = this.shelf.find(id);
    if (!project) return;
    clearNotice();
    this.#show(project);
    this.#remember();
  }

  run(): void {
    this.#controller.run();
    void this.#lesson.judge();
  }

  create(): void {
    const project = this.shelf.add([{ name: "program.dmc", text: STARTER_PROGRAM }]);
    this.open(project.id);
    this.#editor.focus();
  }

  async openFiles(chosen: File[]): Promise<void> {
    if (chosen.length === 0) return;
    const files = await readFiles(this.#utility, chosen, this.#project.files).catch(showFailure);
    if (!files) return;
    clearNotice();
    this.#show(this.shelf.add(files));
    this.#remember();
  }

  save(): void {
    saveFile(this.#editor.shownFile);
  }

  async share(): Promise<void> {
    const fragment = await fragmentFor(this.#project.files).catch(showFailure);
    if (!fragment) return;
    const value = new URL(fragment, location.href).href;
    const field = make("input", { id: "link", value, readOnly: true, ariaLabel: "Link" });
    // Where the page is not served securely, there is no clipboard.
    const isCopied = await Promise.resolve()
      .then(() => navigator.clipboard.writeText(value))
      .then(
        () => true,
        () => false,
      );
    showNotice(
      isCopied
        ? "The link is copied. It holds the files themselves."
        : "Copy this link. It holds the files themselves.",
      field,
    );
    field.focus();
    field.select();
  }

  /** Deletes a program of the user's own, or takes the changes out of an example or a lesson. */
  discard(): void {
    const project = this.#project;
    this.shelf.forget(project.id);
    this.open(this.#lastProject().id);
    const undo = noticeButton("Undo", () => {
      this.shelf.keep(project);
      this.open(project.id);
    });
    showNotice(
      `${project.files[0].name} is ${isOwn(project.id) ? "deleted" : "as it came"}.`,
      undo,
    );
  }

  /** The model is a line of the program, so that it goes with the file and the link. */
  setModel(model: string): void {
    this.#editor.changeProgram(modelLineEdit(this.#project.files[0].text, model));
    this.#controller.open(this.#project);
  }

  addScenario(): void {
    const { files } = this.#project;
    if (files.length === MOST_FILES) {
      showFailure(`At most ${MOST_FILES} files can be open together.`);
      return;
    }
    const scenario = starterScenario(files[0].name);
    files.push(scenario);
    this.#keep();
    this.#tests.open(this.#project);
    this.#editor.show(scenario);
    this.#editor.focus();
  }

  /** The first visit begins with the first lesson. */
  #lastProject(): Project {
    const project =
      this.shelf.find(this.shelf.currentId) ?? this.shelf.find(this.shelf.lessons[0]?.id ?? "");
    if (!project) throw new Error("there are no lessons");
    return project;
  }

  #show(project: Project): void {
    this.#project = project;
    this.#editor.open(project);
    this.#controller.open(project);
    this.#lesson.open(project, this.shelf.lessons.length);
    this.#tests.open(project);
    this.#showChoices();
    document.title = `${project.lesson?.title ?? project.files[0].name} - riovm playground`;
  }

  #showChoices(): void {
    const { id } = this.#project;
    showPicker(this.shelf, this.#project);
    setText(byId("discard"), isOwn(id) ? "Delete" : "Revert");
    setEnabled("discard", this.shelf.isKept(id));
  }

  /** A reload comes back to this project, and no longer to a link's. */
  #remember(): void {
    this.shelf.currentId = this.#project.id;
    if (location.hash) history.replaceState(null, "", location.href.replace(/#.*/, ""));
  }

  #keep(): void {
    const project = this.#project;
    if (this.shelf.isKept(project.id)) {
      this.shelf.keep(project);
      return;
    }
    if (project.id === LINK_ID) project.id = this.shelf.add(project.files).id;
    else this.shelf.keep(project);
    this.#remember();
    this.#showChoices();
  }

  #noteEdit(): void {
    this.#keep();
    this.#lesson.noteEdit();
    this.#tests.noteEdit();
  }

  /** Otherwise the next keystroke here would write an old text over the other tab's work. */
  #followOtherTab(id: string | undefined): void {
    const project = id === this.#project.id ? this.shelf.find(id) : undefined;
    if (project) this.#show(project);
    else this.#showChoices();
  }

  #takeTypedProgram(text: string): void {
    const old = this.#project.files[0].text;
    this.#editor.replaceProgram(withModelLineOf(old, text));
    showNotice(
      "The program from the terminal is now in the editor.",
      noticeButton("Undo", () => {
        this.#editor.replaceProgram(old);
      }),
    );
    void this.#lesson.judge();
  }

  #openLesson(number: number): void {
    this.open(this.shelf.lessons[number - 1]?.id ?? "");
    byId("lesson-title").focus();
  }

  #say(text: string): void {
    this.#controller.dashboard.print(`${text}\n`, true);
  }

  #learn(argument: string): void {
    const { lessons } = this.shelf;
    const next = lessons.findIndex(({ lesson }) => lesson && !this.shelf.hasPassed(lesson)) + 1;
    const number = argument ? Number(argument) : next || 1;
    if (lessons[number - 1]) this.#openLesson(number);
    else
      this.#say(
        `The lessons are 1 to ${lessons.length}. The list at the top has them, and other programs.`,
      );
  }

  /** Does what a dot command of the REPL would, in the page's own way. */
  #grant({ name, argument }: Wish): void {
    if (name === "learn") this.#learn(argument);
    else if (name === "model") this.setModel(argument);
    else if (name === "save") this.save();
    else if (name === "edit") this.#editor.focus();
    else if (name === "quit") this.#say("There is nothing to leave: just close the page.");
    else if (name === "load" && argument)
      this.#say("A page cannot read a file by its name. Use Open.");
    else if (name === "load") this.#controller.download();
    else if (!this.#project.lesson) this.#say("No lesson is open. .learn starts one.");
    else if (name === "hint" || name === "solution") this.#lesson.reveal(name);
    else void this.#lesson.judge();
  }
}
