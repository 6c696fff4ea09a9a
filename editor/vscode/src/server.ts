// Runs `riovm lsp`.

import * as vscode from "vscode";
import { LanguageClient, type StaticFeature } from "vscode-languageclient/node";
import { findCommand, PROGRAM, SCENARIO, setting } from "./settings";
import type { UsageReport } from "./usage";

const ASKS_FOR_USAGE: StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = { riovmUsage: true };
  },
  initialize: () => undefined,
  getState: () => ({ kind: "static" }),
  clear: () => undefined,
};

export class Server {
  private client: LanguageClient | undefined;
  private latest: Promise<void> = Promise.resolve();

  constructor(
    private readonly files: vscode.FileSystemWatcher,
    private readonly onUsage: (report: UsageReport) => void,
  ) {}

  /** One restart waits for another, so that two servers never run. */
  restart(): Promise<void> {
    const again = async (): Promise<void> => {
      await this.stop();
      await this.start();
    };
    this.latest = this.latest.then(again, again);
    return this.latest;
  }

  async stop(): Promise<void> {
    const stopping = this.client;
    this.client = undefined;
    if (stopping?.isRunning()) await stopping.dispose();
  }

  private async start(): Promise<void> {
    const command = await findCommand();
    if (command === undefined) return;
    const documentSelector = [PROGRAM, SCENARIO].flatMap((language) =>
      ["file", "untitled"].map((scheme) => ({ language, scheme })),
    );
    this.client = new LanguageClient(
      "riovm",
      { command, args: ["lsp"] },
      {
        documentSelector,
        initializationOptions: () => ({ model: setting("model") }),
        synchronize: { fileEvents: this.files },
      },
    );
    this.client.registerFeature(ASKS_FOR_USAGE);
    this.client.onNotification("riovm/usage", this.onUsage);
    await this.client.start();
  }
}
