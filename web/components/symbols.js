// The program's variables and arrays.

import { changeDetector, make, makePanel, setText } from "./dom.js";
import { variableKey } from "./plot.js";

/**
 * @import { State, View } from "./state.js"
 * @import { Trends } from "./trends.js"
 */

/** @param {number | undefined} value @returns {string} */
const briefly = (value) => (value === undefined ? "" : String(Number(value.toFixed(4))));

export class Symbols {
  #variables = make("div", { id: "variables" });
  #arrays = make("div", { id: "arrays" });
  #haveVariablesChanged = changeDetector();
  #haveArraysChanged = changeDetector();
  /** @type {View[]} */
  #variableViews = [];
  /** @type {View[]} */
  #arrayViews = [];
  #trends;
  element = makePanel(
    "Variables",
    "",
    make("div", { id: "symbols" }, this.#variables, this.#arrays),
  );

  /** @param {Trends} trends */
  constructor(trends) {
    this.#trends = trends;
    this.element.id = "variables-panel";
    this.#variables.dataset.empty = "None yet.";
  }

  /** @param {State} state @returns {void} */
  show(state) {
    const names = Object.keys(state.variables);
    if (this.#haveVariablesChanged(names)) {
      this.#variables.replaceChildren();
      this.#variableViews = names.map((name) => this.#addVariable(name));
    }
    if (this.#haveArraysChanged(state.arrays)) {
      this.#arrays.replaceChildren();
      this.#arrayViews = Object.entries(state.arrays).map(([name, size]) =>
        this.#addArray(name, size),
      );
    }
    for (const view of [...this.#variableViews, ...this.#arrayViews]) view(state);
  }

  /**
   * An array may have thousands of elements, so only one that is open is asked for whole.
   * @param {(name: string) => Promise<number[]>} elementsOf Gives none for one that has been freed.
   * @returns {Promise<void>}
   */
  async showOpenArrays(elementsOf) {
    for (const list of this.#arrays.querySelectorAll("details[open] ol")) {
      const elements = await elementsOf(list.getAttribute("data-name") ?? "");
      for (let i = list.childElementCount; i < elements.length; i++) list.append(make("li", {}));
      for (const [i, item] of [...list.children].entries()) setText(item, briefly(elements[i]));
    }
  }

  /** @param {string} name @returns {View} */
  #addVariable(name) {
    const value = make("span", {});
    this.#variables.append(
      make("div", {}, this.#trends.makeButton(variableKey(name), name), value),
    );
    return ({ variables }) => {
      setText(value, variables[name]?.toFixed(4) ?? "");
    };
  }

  /** @param {string} name @param {number} size @returns {View} */
  #addArray(name, size) {
    const [start, list] = [make("span", {}), make("ol", {})];
    const summary = make("summary", {}, `${name}[${size}]`, start);
    list.dataset.name = name;
    this.#arrays.append(make("details", { id: `array-${name}` }, summary, list));
    return ({ first_elements }) => {
      const values = first_elements[name] ?? [];
      setText(start, values.map(briefly).join(", ") + (values.length < size ? ", ..." : ""));
    };
  }
}
