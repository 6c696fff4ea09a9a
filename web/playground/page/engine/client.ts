// The page's end of a worker. A worker that traps or hangs is ended, and the next request starts
// another, so nothing that a program does can take the page with it.

import { engine, worker } from "riovm:bundled";

import { fromBase64, gunzip } from "../work/bytes.js";
import { Refusal } from "./protocol.js";
import type {
  Answer,
  Arguments,
  FromWorker,
  LentFile,
  Method,
  News,
  ToWorker,
} from "./protocol.js";

/** How many seconds of the page's own running a worker may be silent for. */
const PATIENCE = 30;

/** Why a request that was under way has no answer. */
export class WorkerEnded extends Error {}

interface Pending {
  resolve: (answer: object) => void;
  reject: (error: Error) => void;
  onNews: ((news: News) => void) | undefined;
}

export interface AskOptions {
  /** These replace the worker's files first. */
  files?: LentFile[];
  /** A request that tells news may take any time. */
  onNews?: (news: News) => void;
}

const scriptAddress = URL.createObjectURL(new Blob([worker], { type: "text/javascript" }));

export async function compileEngine(): Promise<WebAssembly.Module> {
  return WebAssembly.compile(await gunzip(fromBase64(engine), Infinity));
}

export class EngineClient {
  readonly #module: WebAssembly.Module;
  #worker: Worker | undefined;
  #pending: Pending[] = [];
  #silentSeconds = 0;

  constructor(module: WebAssembly.Module) {
    this.#module = module;
    // Ticks are counted, and not the clock, so that a computer's sleep is not taken for a hang.
    setInterval(() => {
      this.#watch();
    }, 1000);
  }

  /** If not, the next request finds an engine that remembers nothing. */
  get isAlive(): boolean {
    return this.#worker !== undefined;
  }

  ask<M extends Method>(
    method: M,
    args: Arguments<M>,
    options: AskOptions = {},
  ): Promise<Answer<M>> {
    this.#worker ??= this.#start();
    this.#worker.postMessage({ method, args, files: options.files } satisfies ToWorker);
    return new Promise<object>((resolve, reject) => {
      this.#pending.push({ resolve, reject, onNews: options.onNews });
    }) as Promise<Answer<M>>;
  }

  /** Gives up the requests that are under way, if there are any. */
  cancel(): void {
    if (this.#pending.length > 0) this.#end("it was cancelled");
  }

  #start(): Worker {
    const started = new Worker(scriptAddress);
    started.onmessage = ({ data }: MessageEvent<FromWorker>) => {
      if (started === this.#worker) this.#take(data);
    };
    started.onerror = () => {
      this.#end("the browser could not run it");
    };
    started.postMessage({ module: this.#module } satisfies ToWorker);
    return started;
  }

  #take(message: FromWorker): void {
    this.#silentSeconds = 0;
    if ("fault" in message) this.#end(message.fault);
    else if ("news" in message) this.#pending[0]?.onNews?.(message.news);
    else if ("refusal" in message) this.#pending.shift()?.reject(new Refusal(message.refusal));
    else this.#pending.shift()?.resolve(message.answer);
  }

  #watch(): void {
    const [first] = this.#pending;
    this.#silentSeconds = first && !first.onNews ? this.#silentSeconds + 1 : 0;
    if (this.#silentSeconds > PATIENCE) this.#end(`it did not answer in ${PATIENCE} seconds`);
  }

  #end(reason: string): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#silentSeconds = 0;
    for (const { reject } of this.#pending.splice(0)) reject(new WorkerEnded(reason));
  }
}
