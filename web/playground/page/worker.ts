// A worker: it is sent the compiled module, and then answers requests in order.

import { Engine } from "./engine/engine.js";
import { Refusal } from "./engine/protocol.js";
import type { FromWorker, ToWorker } from "./engine/protocol.js";

let engine: Engine | undefined;

function send(message: FromWorker): void {
  postMessage(message);
}

function take(message: ToWorker): void {
  if ("module" in message) {
    engine = new Engine(message.module, (news) => {
      send({ news });
    });
  } else if (engine) {
    if (message.files) engine.lend(message.files);
    send({ answer: engine.ask(message.method, message.args) });
  }
}

onmessage = ({ data }: MessageEvent<ToWorker>) => {
  try {
    take(data);
  } catch (error) {
    send(error instanceof Refusal ? { refusal: error.message } : { fault: String(error) });
  }
};
