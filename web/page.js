// Keeps the page in step with the controller. All that comes from it is shown as text.

import { Axes } from "./components/axes.js";
import { Board } from "./components/board.js";
import { make, setText } from "./components/dom.js";
import { Symbols } from "./components/symbols.js";
import { Terminal } from "./components/terminal.js";
import { Trends } from "./components/trends.js";

/** @import { Peer, State, View } from "./components/state.js" */

const POLL_MS = 50;
const RETRY_MS = 1000;
const ARRAY_POLL_MS = 250;

/** @param {string} id @returns {HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} path @param {object} [body] @returns {Promise<any>} */
async function ask(path, body) {
  const response = await fetch(`api/${path}`, body && { method: "POST", body: JSON.stringify(body) });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

const trends = new Trends();
const terminal = new Terminal(type);
const board = new Board(trends, drive);
const axes = new Axes(trends);
const symbols = new Symbols(trends);

// ---- The terminal and the inputs ----

/** @param {string} text @param {string} className */
const print = (text, className) => terminal.print(text, className);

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

let sent = Promise.resolve();

/** @param {string} command */
function type(command) {
  sent = sent.then(() => send(command)).catch(printFailure);
}

let driven = Promise.resolve();

/** One request after another, so that a drag ends where it was let go.
 * @param {string} name @param {number} value */
function drive(name, value) {
  driven = driven.then(() => ask("inputs", { [name]: value })).catch(printFailure);
}

// ---- The program and its handles ----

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

/** @param {string} name @returns {Promise<number[]>} It may have been freed since the last state. */
const elementsOf = (name) =>
  ask(`array?name=${encodeURIComponent(name)}`).then(({ elements }) => elements, () => []);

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
  let [revision, messagesEnd, errors, arraysDue] = [-1, 0, 0, 0];
  if ((trends.plot.samples.at(-1)?.time ?? 0) > state.time) trends.plot.samples = [];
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
    for (const view of [showHeading, showThreads, showHandles]) view(state);
    for (const component of [board, axes, symbols, trends]) component.show(state);
    if (performance.now() >= arraysDue) {
      await symbols.showOpenArrays(elementsOf);
      arraysDue = performance.now() + ARRAY_POLL_MS;
    }
    await pause(POLL_MS);
  }
}

byId("board").append(axes.element, ...board.elements);
byId("activity").append(trends.element, terminal.element);
byId("program-panel").after(symbols.element);
for (;;) {
  await follow().catch((error) => console.warn(error));
  setText(byId("status"), "not answering");
  document.body.classList.add("offline");
  await pause(RETRY_MS);
}
