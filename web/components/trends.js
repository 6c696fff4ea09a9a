// The panel that plots the controller's points, axes and variables, and the buttons that choose them.

import { make, setText } from "./dom.js";
import { axisKey, Plot, variableKey } from "./plot.js";
import { inUnits } from "./state.js";

/** @import { State } from "./state.js" */

export class Trends {
  #title = make("span", {});
  #canvas = make("canvas", { id: "plot", role: "img", ariaLabel: "Rolling plot" });
  plot = new Plot(this.#canvas);
  element = make(
    "section",
    { id: "plot-panel" },
    make(
      "h2",
      {},
      this.#title,
      " ",
      make("small", {}, "what changes is added; click a name to choose"),
    ),
    this.#canvas,
  );

  /**
   * A button that puts a signal on the plot, or takes it off.
   * @param {string} key @param {string} text @returns {HTMLButtonElement}
   */
  makeButton(key, text) {
    const button = make("button", { className: "name", title: "Plot it, or stop" }, text);
    button.onclick = () => {
      this.plot.toggle(key);
    };
    button.dataset.key = key;
    return button;
  }

  /** @param {State} state @returns {void} */
  show({ time, points, axes, variables, names }) {
    const { plot } = this;
    const values = new Map(Object.entries(points));
    plot.labels = new Map(Object.entries(names).map(([point, { name }]) => [point, name]));
    for (const [point, given] of Object.entries(names)) {
      const volts = points[point];
      if (volts != null) values.set(point, inUnits(volts, given));
    }
    for (const [letter, { position }] of Object.entries(axes))
      values.set(axisKey(letter), position);
    for (const [name, value] of Object.entries(variables))
      if (plot.shown.has(variableKey(name))) values.set(variableKey(name), value);
    plot.add({ time, values });
    plot.draw();
    setText(this.#title, `Last ${plot.span} seconds`);
    for (const button of document.querySelectorAll(".name"))
      button.classList.toggle("plotted", plot.shown.has(button.getAttribute("data-key") ?? ""));
  }
}
