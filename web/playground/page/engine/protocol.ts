// The requests that engine/engine.c answers.

import type { State } from "../../../components/state.js";

export interface TextFile {
  name: string;
  text: string;
}

/** A file that a request may read. Its name may have folders. */
export type LentFile = TextFile | { name: string; bytes: Uint8Array };

export interface Lesson {
  number: number;
  title: string;
  text: string;
  task: string;
  hint: string;
  solution: string;
  /** The motion controller that it needs, or null for a RIO. */
  model: string | null;
  /** The assignment that its test makes before the program starts, such as `c=100`. */
  given: string | null;
}

export interface Catalog {
  version: string;
  families: { name: string; models: string[] }[];
  lessons: Lesson[];
}

export interface ThreadPlace {
  thread: number;
  file: string | null;
  line: number;
}

/** A dot command that is the page's to do. */
export interface Wish {
  name: string;
  argument: string;
}

export interface SessionView {
  state: State;
  prompt: string;
  /** The next line is part of a program, or an entry that the program waits for. */
  takes_text: boolean;
  has_program: boolean;
  is_busy: boolean;
  is_held: boolean;
  speed: number;
  places: ThreadPlace[];
  breakpoints: number[];
}

export interface Loading {
  program: string;
  usual_model: string | null;
  given?: string | null;
  /** False keeps the controller as it is, with its variables and outputs. */
  is_fresh?: boolean;
  /** With these, a case is played, and that loads its own program. */
  scenario?: string;
  case?: number;
}

export interface Verdict {
  kind: "verdict";
  verdict: "passed" | "failed" | "skipped";
  report: string;
  /** How far the controller's clock came. */
  seconds: number;
}

/** What `test` tells as it goes. */
export type News =
  { kind: "cases"; names: string[] } | { kind: "progress"; time: string } | Verdict;

/** For each method, its arguments and its answer. */
export interface Methods {
  catalog: [object, Catalog];
  decode: [{ file: string }, { text: string }];
  language: [{ messages: object[]; checks: boolean }, { messages: unknown[] }];
  test: [{ scenario: string; plays: boolean }, { warnings: string }];
  judge: [{ lesson: number; program: string }, { has_passed: boolean; report: string }];
  open: [Loading, SessionView];
  load: [Loading, SessionView & { is_loaded: boolean }];
  poll: [object, SessionView];
  start: [{ holds: boolean }, SessionView];
  pause: [object, SessionView];
  resume: [object, SessionView];
  interrupt: [object, SessionView];
  speed: [{ speed: number }, SessionView];
  breakpoints: [{ lines: number[] }, SessionView];
  type: [{ line: string }, SessionView & { wish?: Wish; typed_program?: string }];
  inputs: [{ inputs: Record<string, number> }, SessionView];
  array: [{ name: string }, { elements: number[] }];
}

export type Method = keyof Methods;
export type Arguments<M extends Method> = Methods[M][0];

/** `output` is what was printed meanwhile. */
export type Answer<M extends Method> = Methods[M][1] & { output: string };

/** A request that the engine has turned down, and that has done it no harm. */
export class Refusal extends Error {}

export type ToWorker =
  { module: WebAssembly.Module } | { method: Method; args: object; files: LentFile[] | undefined };

export type FromWorker =
  { answer: object } | { news: News } | { refusal: string } | { fault: string };
