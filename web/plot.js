// A rolling plot with a lane for each signal, since volts, bits and variables share no scale.

const SPAN = 20; // seconds
const MOST_LANES = 10;
const [LEAST_LEFT, MOST_LEFT, RIGHT, BOTTOM, GAP] = [68, 150, 64, 18, 14];

/** @typedef {{time: number, values: Map<string, number | null>}} Sample */
/** @typedef {{top: number, height: number}} Lane */

/** @param {string} key @returns {boolean} */
const isDigital = (key) => /^D[IO]\d/.test(key);

/** To one digit, so that a scale seldom moves. @param {number} size @returns {number} */
function roundUp(size) {
  const unit = 10 ** Math.floor(Math.log10(size));
  return size > 0 ? Number((Math.ceil(size / unit) * unit).toPrecision(1)) : 0;
}

/** A variable may be called DI0, so its key is not its name. @param {string} name */
export const variableKey = (name) => `=${name}`;

export class Plot {
  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
    /** @type {Sample[]} */
    this.samples = [];
    /** @type {Set<string>} */
    this.shown = new Set();
    /** Those that the user has had a say in. @type {Set<string>} */
    this.decided = new Set();
    /** The names that the user has given to points. @type {Map<string, string>} */
    this.labels = new Map();
    this.left = LEAST_LEFT;
  }

  /** @param {string} key @returns {string} */
  label(key) {
    return this.labels.get(key) ?? key.replace("=", "");
  }

  /** @param {string} key */
  toggle(key) {
    this.decided.add(key);
    if (!this.shown.delete(key)) this.shown.add(key);
  }

  /** @param {Sample} sample */
  add(sample) {
    const last = this.samples.at(-1);
    if (last && last.time > sample.time) return;
    for (const [key, value] of last ? sample.values : []) {
      const isNews = !key.startsWith("=") && last?.values.get(key) !== value;
      if (isNews && !this.decided.has(key) && this.shown.size < MOST_LANES) this.shown.add(key);
    }
    this.samples.push(sample);
    while (this.samples[0].time < sample.time - SPAN) this.samples.shift();
  }

  draw() {
    const { canvas } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = "12px ui-monospace, 'DejaVu Sans Mono', monospace";
    pen.textBaseline = "middle";
    const widths = [...this.shown].map((key) => pen.measureText(this.label(key)).width + 8);
    this.left = Math.min(MOST_LEFT, Math.max(LEAST_LEFT, ...widths));
    this.drawGrid(pen, width, height);

    const keys = [...this.shown].sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
    canvas.ariaLabel = `Rolling plot of ${keys.map((key) => this.label(key)).join(", ") || "nothing yet"}`;
    const weights = keys.map((key) => (isDigital(key) ? 1 : 3));
    const unit = Math.min(48, (height - BOTTOM) / weights.reduce((sum, each) => sum + each, 0));
    let top = 0;
    keys.forEach((key, i) => {
      this.drawLane(pen, key, width, { top: top + GAP / 2, height: unit * weights[i] - GAP });
      top += unit * weights[i];
    });
  }

  /** @param {string} name @returns {string} */
  colour(name) {
    return getComputedStyle(this.canvas).getPropertyValue(name);
  }

  /** @param {CanvasRenderingContext2D} pen @param {number} width @param {number} height */
  drawGrid(pen, width, height) {
    pen.textAlign = "center";
    for (let age = 0; age <= SPAN; age += 5) {
      const x = Math.round(width - RIGHT - (age / SPAN) * (width - this.left - RIGHT));
      pen.fillStyle = this.colour("--line");
      pen.fillRect(x, 0, 1, height - BOTTOM);
      pen.fillStyle = this.colour("--faint");
      pen.fillText(age ? `-${age} s` : "now", x, height - 6);
    }
    pen.textAlign = "left";
  }

  /**
   * @param {CanvasRenderingContext2D} pen @param {string} key @param {number} width
   * @param {Lane} lane
   */
  drawLane(pen, key, width, lane) {
    const known = this.samples.map((sample) => sample.values.get(key)).filter((v) => v != null);
    const low = -roundUp(-Math.min(0, ...known));
    const high = roundUp(Math.max(0, ...known)) || Number(low === 0);
    const now = this.samples.at(-1)?.time ?? 0;
    const accent = key[0] === "=" ? "--good" : key[1] === "O" ? "--output" : "--input";
    pen.strokeStyle = pen.fillStyle = this.colour(accent);
    pen.fillText(this.label(key), 0, lane.top + lane.height / 2, this.left - 4);
    pen.globalAlpha = 0.08;
    pen.fillRect(this.left, lane.top, width - this.left - RIGHT, lane.height);
    pen.globalAlpha = 1;
    pen.lineWidth = 1.75;
    pen.lineJoin = "round";
    pen.beginPath();
    /** @type {number | null} */
    let before = null;
    for (const { time, values } of this.samples) {
      const value = values.get(key);
      const x = width - RIGHT - ((now - time) / SPAN) * (width - this.left - RIGHT);
      const y = value == null ? null : lane.top + (lane.height * (high - value)) / (high - low);
      if (y !== null && before === null) pen.moveTo(x, y);
      if (y !== null && before !== null && isDigital(key)) pen.lineTo(x, before);
      if (y !== null) pen.lineTo(x, y);
      before = y;
    }
    pen.stroke();
    if (isDigital(key)) return;
    pen.fillStyle = this.colour("--faint");
    pen.fillText(String(high), width - RIGHT + 6, lane.top + 4);
    pen.fillText(String(low), width - RIGHT + 6, lane.top + lane.height - 4);
  }
}
