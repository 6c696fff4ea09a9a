// A client of the language server, which is the one behind `riovm lsp`.

import type { EngineClient } from "../engine/client.js";
import { isLog } from "../work/project.js";
import type { Project } from "../work/project.js";

export interface Position {
  line: number;
  character: number;
}
export interface Range {
  start: Position;
  end: Position;
}
export interface TextEdit {
  range: Range;
  newText: string;
}
export interface Diagnostic {
  range: Range;
  severity: 1 | 2 | 3;
  code: string;
  message: string;
}
export interface Share {
  used: number;
  limit: number;
}
export interface Usage {
  model: string;
  usage: { lines: Share; variables: Share };
}

export interface CodeAction {
  title: string;
  diagnostics: Diagnostic[];
  edit: { changes: Record<string, TextEdit[]> };
}

export interface CompletionItem {
  label: string;
  kind: number;
  detail?: string;
  documentation?: string;
  insertTextFormat: number;
  textEdit: TextEdit;
}

interface Signature {
  label: string;
  documentation: string;
  parameters: { documentation: string }[];
}

/** What the requests of this client give, by what follows `textDocument/` in their names. */
interface Results {
  hover: { contents: { value: string }; range: Range };
  completion: { items: CompletionItem[] };
  codeAction: CodeAction[];
  formatting: TextEdit[];
  signatureHelp: { signatures: Signature[]; activeParameter: number };
  "semanticTokens/full": { data: number[] };
}

type Message =
  | {
      method: "textDocument/publishDiagnostics";
      params: { uri: string; diagnostics: Diagnostic[] };
    }
  | { method: "riovm/usage"; params: Usage & { uri: string } }
  | { method?: undefined; id: string; result?: unknown };

interface Initialized {
  capabilities: { semanticTokensProvider: { legend: { tokenTypes: string[] } } };
}

const CAPABILITIES = {
  experimental: { riovmUsage: true },
  textDocument: {
    hover: { contentFormat: ["markdown"] },
    completion: { completionItem: { snippetSupport: true } },
  },
};

export const uriOf = (name: string): string => `file:///${encodeURIComponent(name)}`;

export class Language {
  readonly #engine: EngineClient;
  readonly #project: () => Project;
  /** What the server has been told: each document's text, and the usual model. */
  #texts = new Map<string, string>();
  #model: string | null | undefined;
  readonly #diagnostics = new Map<string, Diagnostic[]>();
  readonly #usages = new Map<string, Usage>();
  /** The names of the types of semantic tokens, once the server has answered anything. */
  tokenTypes: string[] = [];

  /** The engine is for this alone. */
  constructor(engine: EngineClient, project: () => Project) {
    this.#engine = engine;
    this.#project = project;
  }

  /** Gives null if the server has nothing to say. */
  async ask<M extends keyof Results>(
    method: M,
    name: string,
    params: object = {},
  ): Promise<Results[M] | null> {
    const textDocument = { uri: uriOf(name) };
    const request = {
      id: "asked",
      method: `textDocument/${method}`,
      params: { textDocument, ...params },
    };
    return ((await this.#exchange([request], false)) ?? null) as Results[M] | null;
  }

  /** The findings in one file. */
  async check(name: string): Promise<Diagnostic[]> {
    await this.#exchange([], true);
    return this.#diagnostics.get(uriOf(name)) ?? [];
  }

  /** A program's model and how full it is, as of the latest check. */
  usageOf(name: string): Usage | undefined {
    return this.#usages.get(uriOf(name));
  }

  async #exchange(requests: object[], checks: boolean): Promise<unknown> {
    const project = this.#project();
    const messages = [
      ...this.#greeting(),
      ...this.#settings(project),
      ...this.#changes(project),
      ...requests,
    ];
    const files = project.files.filter(({ name }) => isLog(name));
    const answer = await this.#engine.ask("language", { messages, checks }, { files });
    let result: unknown;
    for (const message of answer.messages as Message[]) {
      if (message.method === "textDocument/publishDiagnostics")
        this.#diagnostics.set(message.params.uri, message.params.diagnostics);
      else if (message.method === "riovm/usage")
        this.#usages.set(message.params.uri, message.params);
      else if (message.id === "greeting")
        this.tokenTypes = (
          message.result as Initialized
        ).capabilities.semanticTokensProvider.legend.tokenTypes;
      else result = message.result;
    }
    return result;
  }

  #greeting(): object[] {
    if (this.#engine.isAlive) return [];
    this.#texts.clear();
    this.#model = undefined;
    return [{ id: "greeting", method: "initialize", params: { capabilities: CAPABILITIES } }];
  }

  #settings({ lesson }: Project): object[] {
    const model = lesson?.model ?? null;
    if (model === this.#model) return [];
    this.#model = model;
    return [
      { method: "workspace/didChangeConfiguration", params: { settings: { riovm: { model } } } },
    ];
  }

  /** Opening a document again replaces its text, and has every other checked anew. */
  #changes({ files }: Project): object[] {
    const known = this.#texts;
    this.#texts = new Map(files.map(({ name, text }) => [name, text]));
    const closed = [...known.keys()].filter((name) => !this.#texts.has(name) && !isLog(name));
    const changed = files.filter(({ name, text }) => known.get(name) !== text);
    return [
      ...closed.map((name) => ({
        method: "textDocument/didClose",
        params: { textDocument: { uri: uriOf(name) } },
      })),
      ...changed.map(({ name, text }) =>
        isLog(name)
          ? { method: "workspace/didChangeWatchedFiles" }
          : {
              method: "textDocument/didOpen",
              params: { textDocument: { uri: uriOf(name), text } },
            },
      ),
    ];
  }
}
