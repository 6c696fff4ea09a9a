// Ties the parts of the extension to VS Code.

import * as vscode from "vscode";
import { adapters, configurations, launchFor } from "./debugging";
import { Server } from "./server";
import { savedDocument } from "./settings";
import { UsageStatus } from "./status";
import { run, test } from "./tasks";

let server: Server | undefined;

function fileCommand(
  name: string,
  act: (document: vscode.TextDocument) => Thenable<unknown>,
): vscode.Disposable {
  return vscode.commands.registerCommand(name, async (uri?: vscode.Uri) => {
    const document = await savedDocument(uri);
    if (document) await act(document);
  });
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const status = new UsageStatus();
  const files = vscode.workspace.createFileSystemWatcher("**/*.{dmc,DMC,csv}");
  server = new Server(files, (report) => {
    status.take(report);
  });
  context.subscriptions.push(
    status,
    files,
    fileCommand("riovm.run", (document) => run(document, status.modelOf(document))),
    fileCommand("riovm.test", test),
    fileCommand("riovm.debug", (document) =>
      vscode.debug.startDebugging(
        vscode.workspace.getWorkspaceFolder(document.uri),
        launchFor(document),
      ),
    ),
    vscode.commands.registerCommand("riovm.restart", () => server?.restart()),
    vscode.workspace.onDidChangeConfiguration((change) =>
      change.affectsConfiguration("riovm") ? server?.restart() : undefined,
    ),
    vscode.debug.registerDebugConfigurationProvider("riovm", configurations),
    vscode.debug.registerDebugAdapterDescriptorFactory("riovm", adapters),
  );
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
