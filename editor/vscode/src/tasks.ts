// Runs and tests a file in a terminal. No shell takes part, so a file may have any name.

import * as path from "node:path";
import * as vscode from "vscode";
import { scenariosFor } from "./scenarios";
import { findCommand, SCENARIO } from "./settings";

async function execute(
  document: vscode.TextDocument,
  action: string,
  args: string[],
): Promise<void> {
  const command = await findCommand();
  if (command === undefined) return;
  const file = document.uri.fsPath;
  const task = new vscode.Task(
    { type: "riovm", file, action },
    vscode.workspace.getWorkspaceFolder(document.uri) ?? vscode.TaskScope.Workspace,
    `${action} ${path.basename(file)}`,
    "riovm",
    new vscode.ProcessExecution(command, [action, ...args], { cwd: path.dirname(file) }),
    [],
  );
  task.presentationOptions = { clear: true, showReuseMessage: false };
  await vscode.tasks.executeTask(task);
}

export async function run(document: vscode.TextDocument, model: string | undefined): Promise<void> {
  const options =
    document.languageId === SCENARIO ? ["--scenario"] : model ? ["--model", model] : [];
  await execute(document, "run", [...options, document.uri.fsPath]);
}

export async function test(document: vscode.TextDocument): Promise<void> {
  const file = document.uri.fsPath;
  const scenarios = document.languageId === SCENARIO ? [file] : await scenariosFor(file);
  if (scenarios.length > 0) {
    await execute(document, "test", scenarios);
    return;
  }
  const step = `program ${path.basename(file)}`;
  void vscode.window.showInformationMessage(
    `No scenario tests this program. Put a .scenario file beside it that begins with "${step}".`,
  );
}
