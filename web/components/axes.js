// A motion controller's axes, with their switches and the carriage between the limits.

import { changeDetector, make, makePanel, setText } from "./dom.js";
import { axisKey } from "./plot.js";

/**
 * @import { Machine, State, View } from "./state.js"
 * @import { Trends } from "./trends.js"
 */

/**
 * Puts a mark at a true position between the limits, or hides it if any of the three is unknown.
 * @param {HTMLElement} mark
 * @param {number | null | undefined} position
 * @param {Machine | null} machine
 * @returns {void}
 */
function placeMark(mark, position, machine) {
  const [low, high] = [machine?.reverse_limit, machine?.forward_limit];
  const isKnown = position != null && low != null && high != null;
  mark.hidden = !isKnown;
  if (isKnown)
    mark.style.left = `${100 * Math.max(0, Math.min(1, (position - low) / (high - low)))}%`;
}

/** @param {Trends} trends @param {string} letter @param {HTMLElement} parent @returns {View} */
function addAxis(trends, letter, parent) {
  const [position, activity] = [make("output", { ariaLive: "off" }), make("small", {})];
  const [carriage, homeMark] = [make("i", { title: "The carriage" }), make("b", { title: "Home" })];
  const reverse = make("span", { className: "switch reverse", title: "Reverse limit" }, "REV");
  const forward = make("span", { className: "switch forward", title: "Forward limit" }, "FWD");
  const home = make("span", { className: "switch home", title: "Lit while _HM is 1" }, "HOME");
  const rail = make("span", { className: "gauge" }, homeMark, carriage);
  const travel = make("div", { className: "travel" }, reverse, rail, forward, home);
  const row = make(
    "div",
    { id: `axis-${letter}`, className: "axis" },
    trends.makeButton(axisKey(letter), letter),
    position,
    activity,
    travel,
  );
  parent.append(row);
  return ({ axes }) => {
    const axis = axes[letter];
    if (!axis) return;
    const rest = `${axis.enabled ? "at rest" : "motor off"}, SC ${axis.stop_code}`;
    setText(position, String(axis.position));
    setText(activity, axis.moving ? `${axis.speed} counts/s` : rest);
    row.classList.toggle("moving", axis.moving);
    reverse.classList.toggle("on", axis.reverse_limit);
    forward.classList.toggle("on", axis.forward_limit);
    home.classList.toggle("on", axis.home);
    placeMark(carriage, axis.machine?.position, axis.machine);
    placeMark(homeMark, axis.machine?.home, axis.machine);
  };
}

export class Axes {
  /** @type {View[]} */
  #views = [];
  #hasChanged = changeDetector();
  #trends;
  #rows = make("div", { id: "axes" });
  element = makePanel("Axes", "counts; lit switches are active", this.#rows);

  /** @param {Trends} trends */
  constructor(trends) {
    this.#trends = trends;
    this.element.hidden = true;
  }

  /** @param {State} state @returns {void} */
  show(state) {
    const letters = Object.keys(state.axes);
    if (this.#hasChanged(letters)) {
      this.#rows.replaceChildren();
      this.element.hidden = letters.length === 0;
      this.#views = letters.map((letter) => addAxis(this.#trends, letter, this.#rows));
    }
    for (const view of this.#views) view(state);
  }
}
