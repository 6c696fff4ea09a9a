// A rolling plot with a lane for each signal, since volts, bits and variables share no scale.

const MOST_LANES = 10;
const GRID_STEPS = 4;
// In pixels.
const [LEAST_LEFT, MOST_LEFT, RIGHT, BOTTOM, GAP, TALLEST_UNIT] = [68, 150, 64, 18, 14, 48];
const LEAST_LABEL_SPACING = 56;

/**
 * @typedef {{time: number, values: Map<string, number | null>}} Sample
 * @typedef {{top: number, height: number}} Lane
 */

/** @param {string} key @returns {boolean} */
const isDigital = (key) => /^D[IO]\d/.test(key);

/** To one digit, so that a scale seldom moves. @param {number} size @returns {number} */
function roundUp(size) {
  const unit = 10 ** Math.floor(Math.log10(size));
  return size > 0 ? Number((Math.ceil(size / unit) * unit).toPrecision(1)) : 0;
}

/** A variable may be called DI0, so its key is not its name. @param {string} name @returns {string} */
export const variableKey = (name) => `=${name}`;

/** @param {string} letter @returns {string} */
export const axisKey = (letter) => `axis ${letter}`;

export class Plot {
  /** How many seconds are shown. */
  span = 20;
  /** @type {Sample[]} */
  samples = [];
  /** @type {Set<string>} */
  shown = new Set();
  /** Those that the user has had a say in. @type {Set<string>} */
  decided = new Set();
  /** The names that the user has given to points. @type {Map<string, string>} */
  labels = new Map();
  #left = LEAST_LEFT;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
  }

  /** @param {string} key @returns {void} */
  toggle(key) {
    this.decided.add(key);
    if (!this.shown.delete(key)) this.shown.add(key);
  }

  /** If the clock has gone back, what came after is dropped. @param {Sample} sample @returns {void} */
  add(sample) {
    const hasGoneBack = (this.samples.at(-1)?.time ?? 0) > sample.time;
    if (hasGoneBack) this.samples = this.samples.filter(({ time }) => time <= sample.time);
    const last = this.samples.at(-1);
    if (last) this.#showChanges(last, sample);
    // While the clock stands still, only the first sample and the latest are of use.
    if (this.samples.at(-2)?.time === sample.time) this.samples.pop();
    this.samples.push(sample);
    this.samples.splice(
      0,
      this.samples.findIndex(({ time }) => time >= sample.time - this.span),
    );
  }

  /** @returns {void} */
  draw() {
    const { canvas } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    const pen = canvas.getContext("2d");
    if (!pen) return;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = "12px ui-monospace, 'DejaVu Sans Mono', monospace";
    pen.textBaseline = "middle";
    const keys = [...this.shown].sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
    const labels = keys.map((key) => this.#label(key));
    const widths = labels.map((label) => pen.measureText(label).width + 8);
    canvas.ariaLabel = `Rolling plot of ${labels.join(", ") || "nothing yet"}`;
    this.#left = Math.min(MOST_LEFT, Math.max(LEAST_LEFT, ...widths));
    this.#drawGrid(pen, width, height);
    if (keys.length === 0) this.#drawEmpty(pen, width, height);

    /** @param {string} key @returns {number} */
    const weight = (key) => (isDigital(key) ? 1 : 3);
    const total = keys.reduce((sum, key) => sum + weight(key), 0);
    const unit = Math.min(TALLEST_UNIT, (height - BOTTOM) / total);
    const gap = Math.min(GAP, unit / 3);
    let top = 0;
    for (const key of keys) {
      this.#drawLane(pen, key, width, { top: top + gap / 2, height: unit * weight(key) - gap });
      top += unit * weight(key);
    }
  }

  /** @param {Sample} before @param {Sample} after @returns {void} */
  #showChanges(before, after) {
    for (const [key, value] of after.values) {
      const isNews = !key.startsWith("=") && before.values.get(key) !== value;
      if (isNews && !this.decided.has(key) && this.shown.size < MOST_LANES) this.shown.add(key);
    }
  }

  /** @param {string} key @returns {string} */
  #label(key) {
    return this.labels.get(key) ?? key.replace("=", "");
  }

  /** @param {string} name @returns {string} */
  #colour(name) {
    return getComputedStyle(this.canvas).getPropertyValue(name);
  }

  /** @param {number} age @param {number} width @returns {number} */
  #placeOf(age, width) {
    return width - RIGHT - (age / this.span) * (width - this.#left - RIGHT);
  }

  /**
   * @param {CanvasRenderingContext2D} pen @param {number} width @param {number} height
   * @returns {void}
   */
  #drawGrid(pen, width, height) {
    const isCrowded = (width - this.#left - RIGHT) / GRID_STEPS < LEAST_LABEL_SPACING;
    pen.textAlign = "center";
    for (let step = 0; step <= GRID_STEPS; step++) {
      const age = Number(((step * this.span) / GRID_STEPS).toPrecision(3));
      const x = Math.round(this.#placeOf(age, width));
      pen.fillStyle = this.#colour("--line");
      pen.fillRect(x, 0, 1, height - BOTTOM);
      pen.fillStyle = this.#colour("--faint");
      if (!isCrowded || step % 2 === 0) pen.fillText(age ? `-${age} s` : "now", x, height - 6);
    }
    pen.textAlign = "left";
  }

  /**
   * @param {CanvasRenderingContext2D} pen @param {number} width @param {number} height
   * @returns {void}
   */
  #drawEmpty(pen, width, height) {
    const middle = (height - BOTTOM) / 2;
    pen.clearRect(0, middle - GAP, width, 2 * GAP);
    pen.textAlign = "center";
    pen.fillText("What changes is plotted here.", this.#placeOf(this.span / 2, width), middle);
  }

  /**
   * @param {CanvasRenderingContext2D} pen @param {string} key @param {number} width
   * @param {Lane} lane @returns {void}
   */
  #drawLane(pen, key, width, lane) {
    const known = this.samples.map((sample) => sample.values.get(key)).filter((v) => v != null);
    const low = -roundUp(-Math.min(0, ...known));
    const high = roundUp(Math.max(0, ...known)) || Number(low === 0);
    const now = this.samples.at(-1)?.time ?? 0;
    const accent = key.startsWith("=") ? "--good" : key[1] === "O" ? "--output" : "--input";
    pen.strokeStyle = pen.fillStyle = this.#colour(accent);
    pen.fillText(this.#label(key), 0, lane.top + lane.height / 2, this.#left - 4);
    pen.globalAlpha = 0.08;
    pen.fillRect(this.#left, lane.top, width - this.#left - RIGHT, lane.height);
    pen.globalAlpha = 1;
    pen.lineWidth = 1.75;
    pen.lineJoin = "round";
    pen.beginPath();
    /** @type {number | null} */
    let before = null;
    for (const { time, values } of this.samples) {
      const value = values.get(key);
      const x = this.#placeOf(now - time, width);
      const y = value == null ? null : lane.top + (lane.height * (high - value)) / (high - low);
      if (y !== null && before === null) pen.moveTo(x, y);
      if (y !== null && before !== null && isDigital(key)) pen.lineTo(x, before);
      if (y !== null) pen.lineTo(x, y);
      before = y;
    }
    pen.stroke();
    if (isDigital(key)) return;
    pen.fillStyle = this.#colour("--faint");
    pen.fillText(String(high), width - RIGHT + 6, lane.top + 4);
    pen.fillText(String(low), width - RIGHT + 6, lane.top + lane.height - 4);
  }
}
