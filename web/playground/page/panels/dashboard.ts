// All that shows the controller: the components of the page of `riovm serve`, and the toolbar.

import { Axes } from "../../../components/axes.js";
import { Board } from "../../../components/board.js";
import { make, setText } from "../../../components/dom.js";
import { Symbols } from "../../../components/symbols.js";
import { Terminal } from "../../../components/terminal.js";
import { Trends } from "../../../components/trends.js";
import type { SessionView } from "../engine/protocol.js";
import { byId, setEnabled } from "./elements.js";
import { colouredPieces } from "./text.js";

/** How many seconds of real time the plot covers, at any speed. It grows as a run goes on. */
const SPANS = [4, 8];
const LONGEST_SPAN = 20;

const MOST_PASTED_LINES = 1000;

export interface DashboardListener {
  onLine: (line: string) => void;
  onInput: (name: string, value: number) => void;
  onInterrupt: () => void;
}

/** Shows a value in a list, which gains it if need be. */
export function choose(list: HTMLSelectElement, value: string, text: string): void {
  if (list.value === value) return;
  if (![...list.options].some((option) => option.value === value))
    list.append(make("option", { value }, text));
  list.value = value;
}

export class Dashboard {
  readonly #trends = new Trends();
  readonly #axes = new Axes(this.#trends);
  readonly #board: Board;
  readonly symbols = new Symbols(this.#trends);
  readonly terminal: Terminal;

  constructor({ onLine, onInput, onInterrupt }: DashboardListener) {
    this.#board = new Board(this.#trends, onInput);
    this.terminal = new Terminal(onLine);
    this.terminal.input.placeholder = "a command, an expression or .help";
    this.terminal.input.addEventListener("paste", (event) => {
      this.#pasteLines(event);
    });
    this.terminal.input.addEventListener("keydown", (event) => {
      const { input } = this.terminal;
      if (!event.ctrlKey || event.key !== "c" || input.selectionStart !== input.selectionEnd)
        return;
      if (input.value) input.value = "";
      else onInterrupt();
    });
    byId("middle").append(this.terminal.element);
    byId("outside").prepend(this.#trends.element);
    byId("board").append(this.#axes.element, ...this.#board.elements);
    this.#board.elements[1]?.after(this.symbols.element);
  }

  /** For a fresh controller. The signals that the user has chosen stay, unless `forgetsChoices`. */
  clearPlot(forgetsChoices: boolean): void {
    const { plot } = this.#trends;
    plot.samples = [];
    if (forgetsChoices) plot.decided.clear();
    plot.shown = new Set([...plot.shown].filter((key) => plot.decided.has(key)));
  }

  print(output: string, isAnswer: boolean): void {
    if (output) this.terminal.printPieces(colouredPieces(output), isAnswer);
  }

  /** `isOutdated` says that the editor has another text than the one that runs. */
  show(view: SessionView, isOutdated: boolean): void {
    const { state, speed } = view;
    const span = SPANS.find((each) => state.time <= each * speed) ?? LONGEST_SPAN;
    if (speed > 0) this.#trends.plot.span = Number((span * speed).toPrecision(3));
    for (const component of [this.#board, this.#axes, this.symbols, this.#trends])
      component.show(state);
    setText(this.terminal.prompt, view.prompt);
    setText(byId("clock"), `${state.time.toFixed(view.is_held || speed < 1 ? 4 : 1)} s`);
    choose(byId("speed", HTMLSelectElement), String(speed), `${speed}\u00D7`);
    this.#showStatus(view, isOutdated);
  }

  #showStatus({ is_busy, is_held, has_program }: SessionView, isOutdated: boolean): void {
    const status = is_held ? "paused" : is_busy ? "running" : "stopped";
    byId("status").className = status;
    setText(byId("status"), status + (is_busy && isOutdated ? ", before your edit" : ""));
    setText(byId("pause"), is_held ? "Continue" : "Pause");
    setEnabled("pause", is_busy || is_held);
    setEnabled("stop", is_busy);
    setEnabled("back", has_program);
  }

  /** An input would join pasted lines into one. */
  #pasteLines(event: ClipboardEvent): void {
    const { input } = this.terminal;
    const pasted = event.clipboardData?.getData("text") ?? "";
    if (!/[\r\n]/.test(pasted)) return;
    event.preventDefault();
    const before = input.value.slice(0, input.selectionStart ?? 0);
    const after = input.value.slice(input.selectionEnd ?? 0);
    const lines = (before + pasted + after).split(/\r\n?|\n/);
    if (lines.length > MOST_PASTED_LINES) {
      this.terminal.print(`At most ${MOST_PASTED_LINES} lines can be pasted here.\n`, "refusal");
      return;
    }
    input.value = lines.pop() ?? "";
    for (const line of lines) this.terminal.enter(line);
  }
}
