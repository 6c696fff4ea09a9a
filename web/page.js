// Keeps the page in step with the controller. All that comes from it is shown as text.

import { Plot, variableKey } from "./plot.js";

const POLL_MS = 50;
const RETRY_MS = 1000;
const ARRAY_POLL_MS = 250;
const TRANSCRIPT_PIECES = 500;

/**
 * @typedef {{protocol: string, address: string, port: number, local_port: number,
 *            outgoing: boolean}} Peer
 * @typedef {{state: string, line: number | null}} Thread
 * @typedef {{position: number, reverse_limit: number | null, forward_limit: number | null,
 *            home: number | null}} Machine
 * @typedef {{position: number, speed: number, stop_code: number, moving: boolean, enabled: boolean,
 *            reverse_limit: boolean, forward_limit: boolean, home: boolean,
 *            machine: Machine | null}} Axis
 * @typedef {{name: string, unit?: string, offset?: number, gain?: number,
 *            range?: [number, number]}} Name
 * @typedef {{model: string, time: number, points: Record<string, number | null>,
 *            ranges: Record<string, [number, number]>, on_devices: string[],
 *            variables: Record<string, number>, arrays: Record<string, number>,
 *            first_elements: Record<string, number[]>, names: Record<string, Name>,
 *            threads: Thread[], handles: Record<string, Peer | null>,
 *            axes: Record<string, Axis>,
 *            program_revision: number, messages_end: number, errors: number,
 *            last_error: ?string}} State
 * @typedef {(state: State) => void} View
 */

/** @param {string} id @returns {HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {object} properties @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Leaves text that is the same alone, so that it can be selected.
 * @param {Element} element @param {string} text */
function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** @param {string} path @param {object} [body] @returns {Promise<any>} */
async function ask(path, body) {
  const response = await fetch(`api/${path}`, body && { method: "POST", body: JSON.stringify(body) });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

const plot = new Plot(/** @type {HTMLCanvasElement} */ (byId("plot")));

/** @param {string} key @param {string} text @returns {HTMLButtonElement} */
function plotButton(key, text) {
  const button = make("button", { className: "name", title: "Plot it, or stop" }, text);
  button.onclick = () => plot.toggle(key);
  button.dataset.key = key;
  return button;
}

// ---- The terminal ----

/** @param {string} text @param {string} className */
function print(text, className) {
  const transcript = byId("transcript");
  const atEnd = transcript.scrollHeight - transcript.scrollTop - transcript.clientHeight < 8;
  transcript.append(make("span", { className }, text.replace(/\r\n?/g, "\n").replace(/[\0\x1a]/g, "")));
  while (transcript.childElementCount > TRANSCRIPT_PIECES) transcript.firstChild?.remove();
  if (atEnd || className !== "message") transcript.scrollTop = transcript.scrollHeight;
}

/** @param {Error} error */
const printFailure = (error) => print(`${error.message}\n`, "refusal");

/** @param {string} command */
async function send(command) {
  print(`:${command}\n`, "typed");
  const { reply, refusal } = await ask("command", { command });
  const text = reply.replace(/(^|\n|\x1a)[:?]+/g, "$1");
  if (text) print(text.replace(/(\r\n)?\x1a?$/, "\n"), "reply");
  if (refusal) print(`? ${refusal.code} ${refusal.text}: ${refusal.reason}\n`, "refusal");
  if (refusal?.fix) print(`fix: ${refusal.fix}\n`, "message");
}

function setUpTerminal() {
  const input = /** @type {HTMLInputElement} */ (byId("command"));
  /** @type {string[]} */
  const typed = [];
  let place = 0;
  let sent = Promise.resolve();
  byId("prompt").onsubmit = (event) => {
    event.preventDefault();
    const command = input.value;
    place = typed.push(command);
    input.value = "";
    sent = sent.then(() => send(command)).catch(printFailure);
  };
  input.onkeydown = (event) => {
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!step) return;
    event.preventDefault();
    place = Math.max(0, Math.min(typed.length, place + step));
    input.value = typed[place] ?? "";
  };
}

// ---- Inputs and outputs ----

let driven = Promise.resolve();

/** One request after another, so that a drag ends where it was let go.
 * @param {string} name @param {number} value */
function drive(name, value) {
  driven = driven.then(() => ask("inputs", { [name]: value })).catch(printFailure);
}

/** @param {number} volts @param {Name} [given] @returns {number} */
const inUnits = (volts, given) => (given?.offset ?? 0) + (given?.gain ?? 1) * volts;

/** @param {string} name @param {Name} [given] @returns {HTMLButtonElement} */
function pointButton(name, given) {
  const button = plotButton(name, given?.name ?? name);
  if (given) button.title = `${given.name} is ${name}. ${button.title}`;
  return button;
}

/** @param {Name} [given] @returns {HTMLElement[]} */
const unitOf = (given) => (given?.unit ? [make("small", {}, given.unit)] : []);

/** @param {string} name @param {HTMLElement} panel @param {Name} [given] @returns {View} */
function addBit(name, panel, given) {
  const isInput = panel.id === "DI";
  const title = given ? `${given.name} (${name})` : name;
  const button = make("button", { id: name, title, ariaLabel: title }, name.slice(2));
  if (given) button.append(` ${given.name}`);
  button.toggleAttribute("data-named", Boolean(given));
  button.onclick = () =>
    isInput ? drive(name, Number(button.ariaPressed !== "true")) : plot.toggle(name);
  panel.append(button);
  return ({ points, on_devices }) => {
    button.className = points[name] === null ? "stale" : points[name] ? "on" : "";
    button.ariaPressed = String(points[name] === 1);
    button.disabled = isInput && on_devices.includes(name);
  };
}

/** @param {string} name @param {HTMLElement} panel @param {Name} [given] @returns {View} */
function addAnalogInput(name, panel, given) {
  const isEncoder = panel.id === "ENC";
  const slider = make("input", { id: name, type: "range", step: given?.unit ? "any" : 0.01, ariaLabel: name, hidden: isEncoder });
  const field = make("input", { type: "number", step: "any", ariaLabel: `${name} as a number` });
  slider.oninput = () => drive(given?.name ?? name, slider.valueAsNumber);
  field.onchange = () => {
    if (field.value) drive(given?.name ?? name, field.valueAsNumber);
    field.blur();
  };
  panel.append(make("div", {}, pointButton(name, given), slider, ...unitOf(given), field));
  return ({ points, ranges, on_devices }) => {
    [slider.min, slider.max] = (given?.range ?? ranges[name] ?? [0, 0]).map(String);
    slider.disabled = field.disabled = on_devices.includes(name);
    const volts = points[name];
    const level = volts === null ? null : inUnits(volts, given);
    if (!slider.matches(":active")) slider.value = String(level ?? 0);
    if (!field.matches(":focus")) field.value = level?.toFixed(isEncoder ? 0 : 3) ?? "";
  };
}

/** @param {string} name @param {HTMLElement} panel @param {Name} [given] @returns {View} */
function addAnalogOutput(name, panel, given) {
  const bar = make("i", {});
  const output = make("output", { id: name, ariaLive: "off" });
  panel.append(make("div", {}, pointButton(name, given), make("span", { className: "gauge" }, bar),
                    ...unitOf(given), output));
  return ({ points, ranges }) => {
    const [low, high] = ranges[name];
    const volts = points[name] ?? 0;
    bar.style.left = `${(100 * (Math.min(volts, 0) - low)) / (high - low)}%`;
    bar.style.width = `${(100 * Math.abs(volts)) / (high - low)}%`;
    setText(output, inUnits(volts, given).toFixed(3));
  };
}

/** @param {State} state @returns {View[]} */
function buildBoard(state) {
  const builders = { DI: addBit, DO: addBit, AI: addAnalogInput, AO: addAnalogOutput, ENC: addAnalogInput };
  return Object.entries(builders).flatMap(([kind, build]) => {
    const panel = byId(kind);
    const names = Object.keys(state.points).filter((name) => name.startsWith(kind));
    panel.replaceChildren();
    /** @type {HTMLElement} */ (panel.parentElement).hidden = names.length === 0;
    return names.map((name) => build(name, panel, state.names[name]));
  });
}

// ---- Axes ----

/** @param {string} letter @returns {string} */
const axisKey = (letter) => `axis ${letter}`;

/** Puts a mark at a true position between the limits, or hides it if either is unknown.
 * @param {HTMLElement} mark @param {number | null | undefined} position @param {Machine | null} machine */
function placeMark(mark, position, machine) {
  const [low, high] = [machine?.reverse_limit, machine?.forward_limit];
  mark.hidden = position == null || low == null || high == null;
  if (position == null || low == null || high == null) return;
  mark.style.left = `${100 * Math.max(0, Math.min(1, (position - low) / (high - low)))}%`;
}

/** @param {string} letter @param {HTMLElement} panel @returns {View} */
function addAxis(letter, panel) {
  const [position, activity] = [make("output", { ariaLive: "off" }), make("small", {})];
  const [carriage, homeMark] = [make("i", { title: "The carriage" }), make("b", { title: "Home" })];
  const reverse = make("span", { className: "switch reverse", title: "Reverse limit" }, "REV");
  const forward = make("span", { className: "switch forward", title: "Forward limit" }, "FWD");
  const home = make("span", { className: "switch home", title: "Lit while _HM is 1" }, "HOME");
  const rail = make("span", { className: "gauge" }, homeMark, carriage);
  const row = make("div", { id: `axis-${letter}`, className: "axis" }, plotButton(axisKey(letter), letter),
                   position, activity, make("div", { className: "travel" }, reverse, rail, forward, home));
  panel.append(row);
  return ({ axes }) => {
    const axis = axes[letter];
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

/** @param {State} state @returns {View[]} */
function buildAxes({ axes }) {
  const panel = byId("axes");
  panel.replaceChildren();
  /** @type {HTMLElement} */ (panel.parentElement).hidden = Object.keys(axes).length === 0;
  return Object.keys(axes).map((letter) => addAxis(letter, panel));
}

// ---- The program, its variables and its handles ----

/** @param {[string, string][][]} lines the class and the text of each token */
function showProgram(lines) {
  const listing = document.createDocumentFragment();
  lines.forEach((spans, number) => {
    const tokens = spans.map(([className, text]) =>
      className === "plain" ? text : make("span", { className }, text));
    const item = make("li", {}, make("span", {}, ...tokens));
    item.dataset.number = String(number).padStart(3, "0");
    listing.append(item);
  });
  byId("program").replaceChildren(listing);
}

/** @type {View} */
function showThreads({ threads }) {
  const listing = byId("program");
  for (const item of listing.querySelectorAll("[data-threads]")) item.removeAttribute("data-threads");
  const active = [...threads.entries()].filter(([, thread]) => thread.line !== null);
  for (const [number, { line }] of active) {
    const item = listing.children[line ?? 0];
    item?.setAttribute("data-threads", `${item.getAttribute("data-threads") ?? "◀"} ${number}`);
  }
  const numbers = active.map(([number]) => number).join(", ");
  setText(byId("threads"), !numbers ? "stopped" : active.length > 1 ? `threads ${numbers} are running`
                                                                    : `thread ${numbers} is running`);
}

/** @type {View} */
function showVariables({ variables }) {
  const panel = byId("variables");
  const names = Object.keys(variables);
  const shape = JSON.stringify(names);
  if (panel.dataset.shape !== shape) {
    panel.dataset.shape = shape;
    panel.replaceChildren(
      ...names.map((name) => make("div", {}, plotButton(variableKey(name), name), make("span", {}))));
  }
  names.forEach((name, i) => setText(panel.children[i].children[1], variables[name].toFixed(4)));
}

/** @param {number} value @returns {string} */
const briefly = (value) => String(Number(value.toFixed(4)));

/** @param {string} name @param {number} length @returns {HTMLElement} */
function makeArray(name, length) {
  const summary = make("summary", {}, `${name}[${length}]`, make("span", {}));
  const details = make("details", { id: `array-${name}` }, summary, make("ol", {}));
  details.dataset.name = name;
  return details;
}

/** @type {View} */
function showArrays({ arrays, first_elements }) {
  const panel = byId("arrays");
  const shape = JSON.stringify(arrays);
  if (panel.dataset.shape !== shape) {
    panel.dataset.shape = shape;
    panel.replaceChildren(...Object.entries(arrays).map(([name, length]) => makeArray(name, length)));
  }
  for (const [name, values] of Object.entries(first_elements)) {
    const more = values.length < arrays[name] ? ", ..." : "";
    setText(byId(`array-${name}`).children[0].children[0], values.map(briefly).join(", ") + more);
  }
}

/** An array may have thousands of elements, so only one that is open is asked for whole. */
async function showOpenArrays() {
  for (const details of byId("arrays").querySelectorAll("details[open]")) {
    const name = encodeURIComponent(details.getAttribute("data-name") ?? "");
    /** @type {{elements: number[]}} It may have been freed since the last state. */
    const { elements } = await ask(`array?name=${name}`).catch(() => ({ elements: [] }));
    const list = details.children[1];
    for (let i = list.childElementCount; i < elements.length; i++) list.append(make("li", {}));
    [...list.children].forEach((item, i) => setText(item, i < elements.length ? briefly(elements[i]) : ""));
  }
}

/** @param {Peer} peer @returns {string} */
function describePeer({ protocol, address, port, local_port, outgoing }) {
  const language = (outgoing ? port : local_port) === 502 ? "Modbus" : protocol.toUpperCase();
  return `${language} ${outgoing ? "to" : "from"} ${address}:${port}`;
}

/** @type {View} */
function showHandles({ handles }) {
  const panel = byId("handles");
  const shape = JSON.stringify(handles);
  if (panel.dataset.shape === shape) return;
  panel.dataset.shape = shape;
  panel.replaceChildren(...Object.entries(handles).flatMap(([letter, peer]) => [
    make("dt", {}, letter),
    make("dd", { className: peer ? "" : "free" }, peer ? describePeer(peer) : "free")]));
}

/** @type {View} */
function showPlot({ time, points, axes, variables, names }) {
  const values = new Map(Object.entries(points));
  plot.labels = new Map(Object.entries(names).map(([point, { name }]) => [point, name]));
  for (const [point, given] of Object.entries(names)) {
    const volts = points[point];
    if (volts !== null) values.set(point, inUnits(volts, given));
  }
  for (const [letter, { position }] of Object.entries(axes)) values.set(axisKey(letter), position);
  for (const [name, value] of Object.entries(variables))
    if (plot.shown.has(variableKey(name))) values.set(variableKey(name), value);
  plot.add({ time, values });
  plot.draw();
  for (const button of document.querySelectorAll(".name"))
    button.classList.toggle("plotted", plot.shown.has(button.getAttribute("data-key") ?? ""));
}

/** @type {View} */
function showHeading({ model, time }) {
  document.title = `${model} - riovm`;
  setText(byId("model"), model);
  setText(byId("clock"), `${time.toFixed(1)} s`);
  setText(byId("status"), "live");
  document.body.classList.remove("offline");
}

// ---- Polling ----

/** @param {number} milliseconds @returns {Promise<void>} */
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Follows one server until it stops answering. */
async function follow() {
  /** @type {State} */
  let state = await ask("state");
  const views = [showHeading, ...buildBoard(state), ...buildAxes(state), showThreads, showVariables,
                 showArrays, showHandles, showPlot];
  let [revision, messagesEnd, errors, arraysDue] = [-1, 0, 0, 0];
  if ((plot.samples.at(-1)?.time ?? 0) > state.time) plot.samples = [];
  for (;; state = await ask("state")) {
    if (state.program_revision !== revision) {
      const program = await ask("program");
      revision = program.revision;
      showProgram(program.spans);
    }
    if (state.messages_end > messagesEnd) {
      const messages = await ask(`messages?from=${messagesEnd}`);
      messagesEnd = messages.end;
      print(messages.text, "message");
    }
    if (state.errors > errors && state.last_error) print(state.last_error, "refusal");
    errors = state.errors;
    for (const view of views) view(state);
    if (performance.now() >= arraysDue) {
      await showOpenArrays();
      arraysDue = performance.now() + ARRAY_POLL_MS;
    }
    await pause(POLL_MS);
  }
}

setUpTerminal();
for (;;) {
  await follow().catch((error) => console.warn(error));
  setText(byId("status"), "not answering");
  document.body.classList.add("offline");
  await pause(RETRY_MS);
}
