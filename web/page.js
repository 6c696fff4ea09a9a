// Keeps the page in step with the controller. All that comes from it is shown as text.

import { Plot, variableKey } from "./plot.js";

const POLL_MS = 50;
const RETRY_MS = 1000;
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
 * @typedef {{model: string, time: number, points: Record<string, number | null>,
 *            ranges: Record<string, [number, number]>, on_devices: string[],
 *            variables: Record<string, number>, arrays: Record<string, number>,
 *            threads: Thread[], handles: Record<string, Peer | null>,
 *            axes: Record<string, Axis>,
 *            program_revision: number, messages_end: number}} State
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

/** @param {string} name @param {HTMLElement} panel @returns {View} */
function addBit(name, panel) {
  const isInput = panel.id === "DI";
  const button = make("button", { id: name, title: name, ariaLabel: name }, name.slice(2));
  button.onclick = () =>
    isInput ? drive(name, Number(button.ariaPressed !== "true")) : plot.toggle(name);
  panel.append(button);
  return ({ points, on_devices }) => {
    button.className = points[name] === null ? "stale" : points[name] ? "on" : "";
    button.ariaPressed = String(points[name] === 1);
    button.disabled = isInput && on_devices.includes(name);
  };
}

/** @param {string} name @param {HTMLElement} panel @returns {View} */
function addAnalogInput(name, panel) {
  const isEncoder = panel.id === "ENC";
  const slider = make("input", { id: name, type: "range", step: 0.01, ariaLabel: name, hidden: isEncoder });
  const field = make("input", { type: "number", step: "any", ariaLabel: `${name} as a number` });
  slider.oninput = () => drive(name, slider.valueAsNumber);
  field.onchange = () => {
    if (field.value) drive(name, field.valueAsNumber);
    field.blur();
  };
  panel.append(make("div", {}, plotButton(name, name), slider, field));
  return ({ points, ranges, on_devices }) => {
    [slider.min, slider.max] = (ranges[name] ?? [0, 0]).map(String);
    slider.disabled = field.disabled = on_devices.includes(name);
    if (!slider.matches(":active")) slider.value = String(points[name] ?? 0);
    if (!field.matches(":focus")) field.value = points[name]?.toFixed(isEncoder ? 0 : 3) ?? "";
  };
}

/** @param {string} name @param {HTMLElement} panel @returns {View} */
function addAnalogOutput(name, panel) {
  const bar = make("i", {});
  const output = make("output", { id: name, ariaLive: "off" });
  panel.append(make("div", {}, plotButton(name, name), make("span", { className: "gauge" }, bar), output));
  return ({ points, ranges }) => {
    const [low, high] = ranges[name];
    const volts = points[name] ?? 0;
    bar.style.left = `${(100 * (Math.min(volts, 0) - low)) / (high - low)}%`;
    bar.style.width = `${(100 * Math.abs(volts)) / (high - low)}%`;
    setText(output, volts.toFixed(3));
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
    return names.map((name) => build(name, panel));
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

/** @param {string[]} lines */
function showProgram(lines) {
  const listing = document.createDocumentFragment();
  lines.forEach((text, number) => {
    const className = /^#/.test(text) ? "label" : /^\s*(NO[^;]*$|')/.test(text) ? "comment" : "";
    const item = make("li", {}, make("span", { className }, text));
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
function showVariables({ variables, arrays }) {
  const panel = byId("variables");
  const names = Object.keys(variables);
  const shape = JSON.stringify([names, arrays]);
  if (panel.dataset.shape !== shape) {
    panel.dataset.shape = shape;
    panel.replaceChildren(
      ...names.map((name) => make("div", {}, plotButton(variableKey(name), name), make("span", {}))),
      ...Object.entries(arrays).map(([name, length]) => make("div", {}, `${name}[${length}]`)));
  }
  names.forEach((name, i) => setText(panel.children[i].children[1], variables[name].toFixed(4)));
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
function showPlot({ time, points, axes, variables }) {
  const values = new Map(Object.entries(points));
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
                 showHandles, showPlot];
  let [revision, messagesEnd] = [-1, 0];
  if ((plot.samples.at(-1)?.time ?? 0) > state.time) plot.samples = [];
  for (;; state = await ask("state")) {
    if (state.program_revision !== revision) {
      const program = await ask("program");
      revision = program.revision;
      showProgram(program.lines);
    }
    if (state.messages_end > messagesEnd) {
      const messages = await ask(`messages?from=${messagesEnd}`);
      messagesEnd = messages.end;
      print(messages.text, "message");
    }
    for (const view of views) view(state);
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
