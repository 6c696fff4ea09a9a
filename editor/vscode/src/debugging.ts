// Starts `riovm dap`, and fills in what a launch leaves out.

import * as vscode from "vscode";
import { findCommand, savedDocument, SCENARIO, setting } from "./settings";

/** With no breakpoint to stop at, a short program would be over before it was seen. */
export function launchFor(document: vscode.TextDocument): vscode.DebugConfiguration {
  return {
    type: "riovm",
    request: "launch",
    name: "riovm",
    [document.languageId === SCENARIO ? "scenario" : "program"]: document.uri.fsPath,
    stopOnEntry: !vscode.debug.breakpoints.some((each) => each.enabled),
  };
}

export const configurations: vscode.DebugConfigurationProvider = {
  // With no launch.json, F5 gives a configuration that has no request.
  async resolveDebugConfiguration(folder, given) {
    const usual = { cwd: folder?.uri.fsPath, usualModel: setting("model") };
    if (given.request) return { ...usual, ...given };
    const document = await savedDocument();
    return document && { ...usual, ...given, ...launchFor(document) };
  },
};

export const adapters: vscode.DebugAdapterDescriptorFactory = {
  async createDebugAdapterDescriptor() {
    const command = await findCommand();
    if (command === undefined) throw new Error("The riovm command was not found.");
    return new vscode.DebugAdapterExecutable(command, ["dap"]);
  },
};
