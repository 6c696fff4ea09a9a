// The status bar's item, which follows the active editor.

import * as vscode from "vscode";
import { summarize, type UsageReport } from "./usage";

export class UsageStatus implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem(
    "usage",
    vscode.StatusBarAlignment.Right,
  );
  private readonly reports = new Map<string, UsageReport>();
  private readonly listeners = [
    vscode.window.onDidChangeActiveTextEditor(() => {
      this.show();
    }),
    vscode.workspace.onDidCloseTextDocument((closed) => this.reports.delete(closed.uri.toString())),
  ];

  constructor() {
    this.item.name = "riovm: how full the controller is";
  }

  take(report: UsageReport): void {
    this.reports.set(report.uri, report);
    this.show();
  }

  /** The model that the server has checked a program for. */
  modelOf(document: vscode.TextDocument): string | undefined {
    return this.reports.get(document.uri.toString())?.model;
  }

  dispose(): void {
    vscode.Disposable.from(this.item, ...this.listeners).dispose();
  }

  private show(): void {
    const report = this.reports.get(vscode.window.activeTextEditor?.document.uri.toString() ?? "");
    if (!report) {
      this.item.hide();
      return;
    }
    const { text, details, isTight } = summarize(report);
    this.item.text = `$(circuit-board) ${text}`;
    this.item.tooltip = new vscode.MarkdownString(details);
    this.item.backgroundColor = isTight
      ? new vscode.ThemeColor("statusBarItem.warningBackground")
      : undefined;
    this.item.show();
  }
}
