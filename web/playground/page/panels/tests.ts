// A project's scenario: its cases, and their verdicts.

import { make, setText } from "../../../components/dom.js";
import { WorkerEnded } from "../engine/client.js";
import type { EngineClient } from "../engine/client.js";
import type { News, Verdict } from "../engine/protocol.js";
import { scenarioOf } from "../work/project.js";
import type { Project } from "../work/project.js";
import { byId, onPress } from "./elements.js";
import { counted, messageOf } from "./text.js";

const LISTING_DELAY_MS = 400;

/** One reading of the scenario. It is over once it is no longer the panel's. */
interface Round {
  plays: boolean;
  rows: CaseRow[];
  verdicts: Verdict[];
}

class CaseRow {
  readonly #outcome = make("small", {});
  readonly element: HTMLElement;

  constructor(name: string, onWatch: () => void) {
    const watch = make(
      "button",
      { ariaLabel: `Watch: ${name}`, title: "Play it on the board", onclick: onWatch },
      "Watch",
    );
    this.element = make("li", {}, make("div", {}, name, this.#outcome), watch);
  }

  showProgress(text: string): void {
    setText(this.#outcome, text);
  }

  showVerdict({ verdict, report, seconds }: Verdict): void {
    this.element.className = verdict;
    setText(
      this.#outcome,
      verdict === "skipped"
        ? verdict
        : `${verdict} at ${Number(seconds.toFixed(seconds < 100 ? 3 : 0))} s`,
    );
    if (report) this.element.append(make("pre", { tabIndex: 0 }, report));
  }
}

function tally(verdicts: Verdict[]): string {
  const count = (wanted: string): number =>
    verdicts.filter(({ verdict }) => verdict === wanted).length;
  const skipped = count("skipped") ? `, ${count("skipped")} skipped` : "";
  return `${count("passed")} passed, ${count("failed")} failed${skipped}`;
}

export class TestsPanel {
  readonly #engine: EngineClient;
  readonly #onWatch: (index: number) => void;
  #project: Project | undefined;
  #round: Round | undefined;
  #listingTimer = 0;

  /** The engine is for this alone, since it is ended to stop a long case. */
  constructor(engine: EngineClient, onWatch: (index: number) => void) {
    this.#engine = engine;
    this.#onWatch = onWatch;
    onPress("test", () => {
      if (this.#round?.plays) this.#stop();
      else void this.#read(true);
    });
  }

  /** The panel is hidden for a lesson, which has its own test. */
  open(project: Project): void {
    const hasScenario = scenarioOf(project) !== undefined;
    this.#project = project;
    byId("tests").hidden = project.lesson !== undefined;
    byId("no-scenario").hidden = hasScenario;
    byId("scenario").hidden = !hasScenario;
    byId("cases").replaceChildren();
    void this.#read(false);
  }

  /** Verdicts on another text are taken away. */
  noteEdit(): void {
    clearTimeout(this.#listingTimer);
    this.#listingTimer = window.setTimeout(() => void this.#read(false), LISTING_DELAY_MS);
  }

  #stop(): void {
    const round = this.#round;
    round?.rows[round.verdicts.length]?.showProgress("stopped");
    this.#setRound(undefined);
    setText(byId("tally"), `Stopped: ${tally(round?.verdicts ?? [])}`);
  }

  #setRound(round: Round | undefined): void {
    clearTimeout(this.#listingTimer);
    if (this.#round?.plays) this.#engine.cancel();
    this.#round = round;
    setText(byId("test"), round?.plays ? "Stop testing" : "Test all");
  }

  /** Lists the cases, and plays them too if asked. */
  async #read(plays: boolean): Promise<void> {
    const scenario = this.#project && scenarioOf(this.#project);
    const round: Round = { plays, rows: [], verdicts: [] };
    this.#setRound(scenario && round);
    if (!scenario) return;
    const onNews = (news: News): void => {
      if (round === this.#round) this.#take(round, news);
    };
    const remarks = await this.#engine
      .ask("test", { scenario: scenario.name, plays }, { files: this.#project?.files, onNews })
      .then(
        ({ warnings }) => warnings,
        (error: unknown) =>
          error instanceof WorkerEnded
            ? `The simulator has stopped: ${error.message}.`
            : messageOf(error),
      );
    if (round !== this.#round) return;
    this.#round = undefined;
    this.#finish(round, remarks);
  }

  #finish({ plays, rows, verdicts }: Round, remarks: string): void {
    const summary = plays ? tally(verdicts) : counted(rows.length, "case");
    if (rows.length === 0) byId("cases").replaceChildren();
    setText(byId("test"), "Test all");
    setText(byId("tally"), rows.length > 0 ? summary : "It cannot be played.");
    setText(byId("remarks"), remarks);
  }

  #take(round: Round, news: News): void {
    if (news.kind === "cases") {
      round.rows = news.names.map(
        (name, index) =>
          new CaseRow(name, () => {
            this.#onWatch(index);
          }),
      );
      byId("cases").replaceChildren(...round.rows.map(({ element }) => element));
      setText(byId("remarks"), "");
      if (round.plays) setText(byId("tally"), "Testing\u2026");
    } else if (news.kind === "progress") {
      round.rows[round.verdicts.length]?.showProgress(`playing, at ${news.time}`);
    } else {
      round.rows[round.verdicts.length]?.showVerdict(news);
      round.verdicts.push(news);
    }
  }
}
