// A transcript, and a line to type in that recalls the earlier ones.

import { make, makePanel } from "./dom.js";

// The oldest text goes once the transcript has more than either of these, since the browser takes
// ever longer to lay it out.
const MOST_PIECES = 1000;
const MOST_CHARACTERS = 100_000;

export class Terminal {
  /** @type {string[]} */
  #typed = [];
  #recalled = 0;
  #characters = 0;
  #send;
  #transcript = make("pre", {
    id: "transcript",
    role: "log",
    ariaLabel: "Transcript",
    tabIndex: 0,
  });
  prompt = make("label", { htmlFor: "command" }, ":");
  input = make("input", {
    id: "command",
    ariaLabel: "Command",
    placeholder: "MG @AN[0]",
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: false,
  });
  #form = make("form", { id: "prompt" }, this.prompt, this.input);
  element = makePanel("Terminal", "", this.#transcript, this.#form);

  /** @param {(line: string) => void} send Takes each line that is entered. */
  constructor(send) {
    this.#send = send;
    this.element.id = "terminal";
    this.#form.onsubmit = (event) => {
      event.preventDefault();
      const line = this.input.value;
      this.input.value = "";
      this.enter(line);
    };
    this.input.onkeydown = (event) => {
      this.#recall(event);
    };
  }

  /** Acts as if the line had been typed. @param {string} line @returns {void} */
  enter(line) {
    this.#recalled = this.#typed.push(line);
    this.#send(line);
  }

  /** @param {string} text @param {string} className @returns {void} */
  print(text, className) {
    this.printPieces([{ text, className }], className !== "message");
  }

  /**
   * @param {{text: string, className: string}[]} pieces
   * @param {boolean} isAnswer If not, a reader who has scrolled back is left there.
   * @returns {void}
   */
  printPieces(pieces, isAnswer) {
    const transcript = this.#transcript;
    const isAtEnd = transcript.scrollHeight - transcript.scrollTop - transcript.clientHeight < 8;
    for (const { text, className } of pieces) {
      const shown = text.replace(/\r\n?/g, "\n").replaceAll("\0", "").replaceAll("\x1a", "");
      transcript.append(make("span", { className }, shown));
      this.#characters += shown.length;
    }
    this.#dropOldest();
    if (isAtEnd || isAnswer) transcript.scrollTop = transcript.scrollHeight;
  }

  /** @returns {void} */
  clear() {
    this.#transcript.replaceChildren();
    this.#characters = 0;
  }

  /** The latest piece always stays. @returns {void} */
  #dropOldest() {
    const pieces = [...this.#transcript.children];
    let count = pieces.length;
    for (const oldest of pieces.slice(0, -1)) {
      if (count <= MOST_PIECES && this.#characters <= MOST_CHARACTERS) return;
      this.#characters -= oldest.textContent.length;
      oldest.remove();
      count--;
    }
  }

  /** @param {KeyboardEvent} event @returns {void} */
  #recall(event) {
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!step) return;
    event.preventDefault();
    this.#recalled = Math.max(0, Math.min(this.#typed.length, this.#recalled + step));
    this.input.value = this.#typed[this.#recalled] ?? "";
  }
}
