// Gathers what the engine prints. A program can print faster than a page can show, so only the
// latest is kept.

export class Output {
  #text = "";
  #leftOut = 0;
  readonly #decoder = new TextDecoder();
  /** How many characters are kept between two calls of `take`. */
  capacity = 0;

  add(bytes: Uint8Array): void {
    this.#text += this.#decoder.decode(bytes, { stream: true });
    if (this.#text.length > 2 * this.capacity) this.#trim();
  }

  take(): string {
    if (this.#text.length > this.capacity) this.#trim();
    const note = this.#leftOut ? `\x1b[2m[${this.#leftOut} characters are left out]\x1b[0m\n` : "";
    const text = note + this.#text;
    this.#text = "";
    this.#leftOut = 0;
    return text;
  }

  /** Cuts at the end of a line, if there is one. */
  #trim(): void {
    const excess = this.#text.length - this.capacity;
    const cut = Math.max(excess, this.#text.indexOf("\n", excess) + 1);
    this.#leftOut += cut;
    this.#text = this.#text.slice(cut);
  }
}
