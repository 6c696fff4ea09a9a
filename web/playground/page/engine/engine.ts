// One instance of engine.wasm, with its files in memory. It runs in a worker, and in Node for tests.

import {
  ConsoleStdout,
  Directory,
  File,
  OpenFile,
  PreopenDirectory,
  WASI,
} from "@bjorn3/browser_wasi_shim";

import { Output } from "./output.js";
import { Refusal } from "./protocol.js";
import type { Answer, Arguments, LentFile, Method, News } from "./protocol.js";

// In characters. An answer to a typed line may be a whole listing, and comes only once.
const MOST_POLLED_OUTPUT = 4000;
const MOST_OUTPUT = 90_000;

interface Exports {
  memory: WebAssembly.Memory;
  reserve: (length: number) => number;
  ask: (address: number, length: number) => void;
}

const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];

/** JSON would spell out half of a surrogate pair, which Jansson refuses. */
function wellFormed(_key: string, value: unknown): unknown {
  return typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\uFFFD") : value;
}

function addFile(folder: Directory, [name = "", ...below]: string[], bytes: Uint8Array): void {
  if (below.length === 0) {
    folder.contents.set(name, new File(bytes, { readonly: true }));
    return;
  }
  const known = folder.contents.get(name);
  const inner = known instanceof Directory ? known : new Directory([]);
  folder.contents.set(name, inner);
  addFile(inner, below, bytes);
}

export class Engine {
  readonly #exports: Exports;
  readonly #root = new PreopenDirectory("/", new Map());
  readonly #output = new Output();
  readonly #onNews: (news: News) => void;
  #answer: { error?: string } = {};

  constructor(module: WebAssembly.Module, onNews: (news: News) => void) {
    const printer = new ConsoleStdout((bytes) => {
      this.#output.add(bytes);
    });
    const wasi = new WASI([], [], [new OpenFile(new File([])), printer, printer, this.#root], {
      debug: false,
    });
    const instance = new WebAssembly.Instance(module, {
      wasi_snapshot_preview1: wasi.wasiImport,
      page: { receive: this.#receive.bind(this) },
    });
    this.#onNews = onNews;
    this.#exports = instance.exports as unknown as Exports;
    wasi.initialize({ exports: this.#exports });
  }

  /** Replaces all the files. */
  lend(files: LentFile[]): void {
    this.#root.dir.contents.clear();
    for (const file of files)
      addFile(
        this.#root.dir,
        file.name.split("/"),
        "text" in file ? encoder.encode(file.text) : file.bytes,
      );
  }

  /** After any exception but a Refusal, the engine is of no more use. */
  ask<M extends Method>(method: M, args: Arguments<M>): Answer<M> {
    const request = encoder.encode(JSON.stringify({ ...args, method }, wellFormed));
    const address = this.#exports.reserve(request.length);
    new Uint8Array(this.#exports.memory.buffer).set(request, address);
    this.#output.capacity = method === "poll" ? MOST_POLLED_OUTPUT : MOST_OUTPUT;
    this.#exports.ask(address, request.length);
    if (this.#answer.error !== undefined) throw new Refusal(this.#answer.error);
    return { ...this.#answer, output: this.#output.take() } as Answer<M>;
  }

  #receive(address: number, length: number, isAnswer: number): void {
    const bytes = new Uint8Array(this.#exports.memory.buffer, address, length);
    const message: unknown = JSON.parse(decoder.decode(bytes));
    if (isAnswer) this.#answer = message as object;
    else this.#onNews(message as News);
  }
}
