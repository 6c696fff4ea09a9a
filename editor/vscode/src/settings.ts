// The languages, the user's settings, and the command that those lead to.

import { homedir } from "node:os";
import * as vscode from "vscode";
import { locate } from "./locate";

export const PROGRAM = "dmc";
export const SCENARIO = "riovm-scenario";

export function setting(name: "path" | "model"): string {
  return vscode.workspace.getConfiguration("riovm").get(name, "").trim();
}

async function offerSetting(problem: string): Promise<void> {
  if (await vscode.window.showErrorMessage(problem, "Set riovm.path"))
    await vscode.commands.executeCommand("workbench.action.openSettings", "riovm.path");
}

/** Says how to get riovm, if it cannot be found. */
export async function findCommand(): Promise<string | undefined> {
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? homedir();
  const found = await locate(setting("path"), folder, process.env.PATH ?? "");
  if ("command" in found) return found.command;
  void offerSetting(found.problem);
  return undefined;
}

/** The program or scenario that a command is for, saved. Says so if there is none. */
export async function savedDocument(uri?: vscode.Uri): Promise<vscode.TextDocument | undefined> {
  const document = uri
    ? await vscode.workspace.openTextDocument(uri)
    : vscode.window.activeTextEditor?.document;
  if (!document || document.isUntitled || ![PROGRAM, SCENARIO].includes(document.languageId)) {
    void vscode.window.showErrorMessage(
      "Open a .dmc or a .scenario file first, or save this as one.",
    );
    return undefined;
  }
  // Its includes and its scenario are read from the disk too.
  for (const each of vscode.workspace.textDocuments)
    if (each.isDirty && !each.isUntitled && [PROGRAM, SCENARIO].includes(each.languageId))
      await each.save();
  return document;
}
