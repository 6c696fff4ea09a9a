// Works the simulated controller, which lives in a worker of its own, and keeps the page in step.

import { changeDetector } from "../../components/dom.js";
import type { Editor } from "./editor/editor.js";
import { WorkerEnded } from "./engine/client.js";
import type { EngineClient } from "./engine/client.js";
import type { Loading, SessionView, Wish } from "./engine/protocol.js";
import { Dashboard } from "./panels/dashboard.js";
import { byId, onPress } from "./panels/elements.js";
import { messageOf } from "./panels/text.js";
import { isProgram, scenarioOf } from "./work/project.js";
import type { Project } from "./work/project.js";

const POLL_MS = 40;
/** Whole arrays, and a controller at rest, are looked at only once in so many polls. */
const SELDOM = 6;
const LONGEST_LINE = 65_536;

/** Typed lines that are about the program, and so need the editor's text to be downloaded. */
const NEEDS_PROGRAM = /^\s*(XQ|LS\b|LL\b|\.(ste|ne|br|li|ch|di))/;

export interface ControllerListener {
  onWish: (wish: Wish) => void;
  /** A whole program has been typed at the terminal. */
  onTypedProgram: (text: string) => void;
}

export class Controller {
  readonly #engine: EngineClient;
  readonly #editor: Editor;
  readonly #listener: ControllerListener;
  readonly dashboard = new Dashboard({
    onLine: (line) => void this.#inTurn(() => this.#type(line)),
    onInput: (name, value) => {
      this.#ask(() => this.#engine.ask("inputs", { inputs: { [name]: value } }));
    },
    onInterrupt: () => {
      this.#ask(() => this.#engine.ask("interrupt", {}));
    },
  });
  #project: Project;
  #view: SessionView | undefined;
  /** The texts of the programs when they were downloaded. */
  #downloaded: string[] = [];
  #turns: Promise<void> = Promise.resolve();
  readonly #haveBreakpointsChanged = changeDetector();

  /** Call `open` next. */
  constructor(
    engine: EngineClient,
    editor: Editor,
    project: Project,
    listener: ControllerListener,
  ) {
    this.#engine = engine;
    this.#editor = editor;
    this.#project = project;
    this.#listener = listener;
    const speeds = byId("speed", HTMLSelectElement);
    speeds.onchange = () => {
      const speed = Number(speeds.value);
      this.#ask(() => engine.ask("speed", { speed }));
    };
    onPress("pause", () => {
      this.#ask(() => engine.ask(this.#view?.is_held ? "resume" : "pause", {}));
    });
    onPress("stop", () => {
      this.#ask(() => engine.ask("interrupt", {}));
    });
    onPress("back", () => {
      this.#ask(() => engine.ask("type", { line: ".back" }));
    });
    onPress("step", () => this.#inTurn(() => this.#step()));
  }

  /** Starts again with a fresh controller, which has no program yet. */
  open(project: Project): void {
    void this.#inTurn(async () => {
      if (project !== this.#project) this.dashboard.terminal.clear();
      this.#project = project;
      await this.#renew();
    });
  }

  /** Runs the editor's program on a fresh controller. */
  run(): void {
    void this.#inTurn(() => this.#start({}, false));
  }

  /** Plays one case of the scenario on a fresh controller. */
  watch(index: number): void {
    void this.#inTurn(() =>
      this.#start({ scenario: scenarioOf(this.#project)?.name, case: index }, false),
    );
  }

  /** Downloads the editor's program to the controller as it is. */
  download(): void {
    void this.#inTurn(async () => {
      if (await this.#load({ is_fresh: false }))
        this.dashboard.print("Downloaded. XQ runs the program.\n", true);
    });
  }

  /** The lines of an edited text would not be those of the program that runs. */
  sendBreakpoints(): void {
    void this.#inTurn(async () => {
      if (!this.#isOutdated()) await this.#setBreakpoints();
    });
  }

  /** Moves the clock on, for as long as the page lasts. */
  async follow(): Promise<never> {
    for (let polls = 0; ; polls++) {
      const isThorough = polls % SELDOM === 0;
      const isMoving = this.#view?.is_busy && !this.#view.is_held;
      if (isThorough || isMoving) await this.#inTurn(() => this.#poll(isThorough));
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
  }

  /** Actions of several requests must not be mixed, so each waits for the one before. */
  #inTurn(act: () => Promise<unknown>): Promise<void> {
    this.#turns = this.#turns.then(async () => {
      try {
        if (!this.#engine.isAlive) await this.#renew();
        await act();
      } catch (error) {
        await this.#complain(error);
      }
    });
    return this.#turns;
  }

  async #complain(error: unknown): Promise<void> {
    const hasEnded = error instanceof WorkerEnded;
    const text = hasEnded
      ? `The simulator has stopped, and starts again: ${error.message}`
      : messageOf(error);
    this.dashboard.terminal.print(`${text}\n`, "refusal");
    // A fault that comes at once each time must not spin.
    if (hasEnded) await new Promise((resolve) => setTimeout(resolve, 1000));
  }

  #ask(request: () => Promise<SessionView & { output: string }>): void {
    void this.#inTurn(async () => {
      this.#show(await request());
    });
  }

  #show(view: SessionView & { output: string }, isAnswer = true): void {
    const isOutdated = this.#isOutdated();
    this.#view = view;
    this.dashboard.print(view.output, isAnswer);
    this.dashboard.show(view, isOutdated);
    this.#editor.showThreads(isOutdated ? [] : view.places, view.is_held);
  }

  #programTexts(): string[] {
    return this.#project.files.filter(({ name }) => isProgram(name)).map(({ text }) => text);
  }

  #isOutdated(): boolean {
    return this.#programTexts().some((text, index) => text !== this.#downloaded[index]);
  }

  #loading(): Loading {
    const { files, lesson } = this.#project;
    return { program: files[0].name, usual_model: lesson?.model ?? null };
  }

  async #renew(): Promise<void> {
    const view = await this.#engine.ask("open", this.#loading(), { files: this.#project.files });
    this.#downloaded = [];
    this.dashboard.clearPlot(true);
    this.#show(view);
  }

  async #poll(wantsArrays: boolean): Promise<void> {
    this.#show(await this.#engine.ask("poll", {}), false);
    if (!wantsArrays) return;
    await this.dashboard.symbols.showOpenArrays(async (name) =>
      name in (this.#view?.state.arrays ?? {})
        ? (await this.#engine.ask("array", { name })).elements
        : [],
    );
  }

  /** Returns whether the controller took it. */
  async #load(how: Partial<Loading>): Promise<boolean> {
    const texts = this.#programTexts();
    const view = await this.#engine.ask(
      "load",
      { ...this.#loading(), ...how },
      { files: this.#project.files },
    );
    this.#downloaded = view.is_loaded ? texts : [];
    if (how.is_fresh !== false) this.dashboard.clearPlot(false);
    this.#show(view);
    if (view.is_loaded) await this.#setBreakpoints();
    return view.is_loaded;
  }

  async #setBreakpoints(): Promise<void> {
    const view = await this.#engine.ask("breakpoints", { lines: this.#editor.breakpoints });
    this.#haveBreakpointsChanged(view.breakpoints);
    // One on a line with no command has moved to the next that has one.
    if (view.has_program && !this.#isOutdated()) this.#editor.breakpoints = view.breakpoints;
    this.#show(view);
  }

  /** Returns whether anything now runs. */
  async #start(how: Partial<Loading>, holds: boolean): Promise<boolean> {
    const isLoaded = await this.#load({ given: this.#project.lesson?.given, ...how });
    if (!isLoaded) return false;
    const view = await this.#engine.ask("start", { holds });
    // A case begins by setting its inputs, and their levels before that mean nothing.
    if (how.scenario) this.dashboard.clearPlot(false);
    else if (view.is_busy)
      this.dashboard.terminal.print(`Starting ${this.#project.files[0].name}.\n`, "message");
    this.#show(view);
    return view.is_busy;
  }

  async #step(): Promise<void> {
    const canGoOn = Boolean(this.#view?.places.length) || (await this.#start({}, true));
    if (!canGoOn) return;
    const view = await this.#engine.ask("type", { line: ".step" });
    this.#show(view);
    // A thread that waits for an input has come to no line, and must not run away once it has that.
    if (view.places.length > 0 && !view.is_held) this.#show(await this.#engine.ask("pause", {}));
  }

  async #type(line: string): Promise<void> {
    const before = this.#view;
    if (line.length > LONGEST_LINE)
      throw new Error(`A line has at most ${LONGEST_LINE} characters.`);
    this.dashboard.terminal.print(`${before?.prompt ?? ""}${line}\n`, "typed");
    const isIdle = before && !before.takes_text && before.places.length === 0;
    const needsDownload =
      isIdle && NEEDS_PROGRAM.test(line) && (this.#isOutdated() || !before.has_program);
    if (needsDownload && !(await this.#load({ is_fresh: false }))) return;
    const view = await this.#engine.ask("type", { line });
    if (view.typed_program !== undefined) {
      this.#listener.onTypedProgram(view.typed_program);
      this.#downloaded = [];
    }
    if (this.#haveBreakpointsChanged(view.breakpoints) && !this.#isOutdated())
      this.#editor.breakpoints = view.breakpoints;
    this.#show(view);
    if (view.wish) this.#listener.onWish(view.wish);
  }
}
