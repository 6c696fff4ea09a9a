// The controller's inputs and outputs. The user drives the inputs here.

import { changeDetector, make, makePanel, setText } from "./dom.js";
import { inUnits } from "./state.js";

/**
 * @import { Name, State, View } from "./state.js"
 * @import { Trends } from "./trends.js"
 */

/**
 * @typedef {(input: string, value: number) => void} Drive An input's name takes its own units.
 * @typedef {{trends: Trends, drive: Drive}} Wiring
 * @typedef {{point: string, given: Name | undefined, parent: HTMLElement}} Place
 */

/** @param {Wiring} wiring @param {Place} place @returns {HTMLButtonElement} */
function makePointButton({ trends }, { point, given }) {
  const button = trends.makeButton(point, given?.name ?? point);
  if (given) button.title = `${given.name} is ${point}. ${button.title}`;
  return button;
}

/** @param {Name | undefined} given @returns {HTMLElement[]} */
const makeUnit = (given) => (given?.unit ? [make("small", {}, given.unit)] : []);

/** @param {Wiring} wiring @param {Place} place @returns {View} */
function addBit({ trends, drive }, { point, given, parent }) {
  const isInput = parent.id === "DI";
  const title = given ? `${given.name} (${point})` : point;
  const button = make("button", { id: point, title, ariaLabel: title }, point.slice(2));
  if (given) button.append(` ${given.name}`);
  button.toggleAttribute("data-named", Boolean(given));
  button.onclick = () => {
    if (isInput) drive(point, Number(button.ariaPressed !== "true"));
    else trends.plot.toggle(point);
  };
  parent.append(button);
  return ({ points, on_devices }) => {
    button.className = points[point] === null ? "stale" : points[point] ? "on" : "";
    button.ariaPressed = String(points[point] === 1);
    button.disabled = isInput && on_devices.includes(point);
  };
}

/**
 * Setting one of these has the page laid out again, even if it is the same.
 * @param {HTMLInputElement} input @param {"min" | "max" | "value"} property @param {string} text
 * @returns {void}
 */
function update(input, property, text) {
  if (input[property] !== text) input[property] = text;
}

/** @param {Wiring} wiring @param {Place} place @returns {View} */
function addAnalogInput(wiring, place) {
  const { point, given, parent } = place;
  const isEncoder = parent.id === "ENC";
  const step = given?.unit ? "any" : "0.01";
  const slider = make("input", {
    id: point,
    type: "range",
    step,
    ariaLabel: point,
    hidden: isEncoder,
  });
  const field = make("input", { type: "number", step: "any", ariaLabel: `${point} as a number` });
  slider.oninput = () => {
    wiring.drive(given?.name ?? point, slider.valueAsNumber);
  };
  field.onchange = () => {
    if (field.value) wiring.drive(given?.name ?? point, field.valueAsNumber);
    field.blur();
  };
  parent.append(make("div", {}, makePointButton(wiring, place), slider, ...makeUnit(given), field));
  return ({ points, ranges, on_devices }) => {
    const [low, high] = given?.range ?? ranges[point] ?? [0, 0];
    const volts = points[point];
    const level = volts == null ? null : inUnits(volts, given);
    update(slider, "min", String(low));
    update(slider, "max", String(high));
    slider.disabled = field.disabled = on_devices.includes(point);
    if (!slider.matches(":active")) update(slider, "value", String(level ?? 0));
    if (!field.matches(":focus")) update(field, "value", level?.toFixed(isEncoder ? 0 : 3) ?? "");
  };
}

/** @param {Wiring} wiring @param {Place} place @returns {View} */
function addAnalogOutput(wiring, place) {
  const { point, given, parent } = place;
  const bar = make("i", {});
  const gauge = make("span", { className: "gauge" }, bar);
  const output = make("output", { id: point, ariaLive: "off" });
  parent.append(make("div", {}, makePointButton(wiring, place), gauge, ...makeUnit(given), output));
  return ({ points, ranges }) => {
    const [low, high] = ranges[point] ?? [0, 1];
    const volts = points[point] ?? 0;
    bar.style.left = `${(100 * (Math.min(volts, 0) - low)) / (high - low)}%`;
    bar.style.width = `${(100 * Math.abs(volts)) / (high - low)}%`;
    setText(output, inUnits(volts, given).toFixed(3));
  };
}

const VOLTS = "volts, or as marked";
const KINDS = [
  {
    id: "DI",
    title: "Digital inputs",
    hint: "click to switch; lit is 1",
    style: "bits",
    add: addBit,
  },
  { id: "DO", title: "Digital outputs", hint: "", style: "bits", add: addBit },
  { id: "AI", title: "Analog inputs", hint: VOLTS, style: "analogs", add: addAnalogInput },
  { id: "AO", title: "Analog outputs", hint: VOLTS, style: "analogs", add: addAnalogOutput },
  { id: "ENC", title: "Encoders", hint: "counts", style: "analogs", add: addAnalogInput },
];

export class Board {
  /** @type {View[]} */
  #views = [];
  #hasChanged = changeDetector();
  #wiring;
  #groups = KINDS.map(({ id, title, hint, style, add }) => {
    const parent = make("div", { id, className: style });
    return { parent, add, panel: makePanel(title, hint, parent) };
  });
  /** A panel for each kind of point. */
  elements = this.#groups.map(({ panel }) => panel);

  /** @param {Trends} trends @param {Drive} drive */
  constructor(trends, drive) {
    this.#wiring = { trends, drive };
    for (const panel of this.elements) panel.hidden = true;
  }

  /** @param {State} state @returns {void} */
  show(state) {
    if (this.#hasChanged([Object.keys(state.points), state.names])) this.#build(state);
    for (const view of this.#views) view(state);
  }

  /** @param {State} state @returns {void} */
  #build({ points, names }) {
    this.#views = this.#groups.flatMap(({ parent, add, panel }) => {
      const own = Object.keys(points).filter((point) => point.startsWith(parent.id));
      parent.replaceChildren();
      panel.hidden = own.length === 0;
      return own.map((point) => add(this.#wiring, { point, given: names[point], parent }));
    });
  }
}
