// Every project that there is to choose from. The browser's storage keeps the user's own, the
// examples and lessons that have been changed, and which lessons are passed.

import { examples } from "riovm:bundled";

import type { Lesson } from "../engine/protocol.js";
import { asFiles } from "./project.js";
import type { Files, Project } from "./project.js";

// Each project has a key of its own, so that two tabs do not write over each other's.
const PROJECT = "riovm.1.project.";
const PASSED = "riovm.1.passed.";
const CURRENT = "riovm.1.current";
const OWN = "own:";

export const isOwn = (id: string): boolean => id.startsWith(OWN);

function lessonProject(lesson: Lesson): Project {
  const modelLine = lesson.model ? `REM riovm: model ${lesson.model}\n` : "";
  const text = `${modelLine}REM ${lesson.title}\n#lesson\n\nEN\n`;
  return {
    id: `lesson:${lesson.title}`,
    files: [{ name: `lesson-${lesson.number}.dmc`, text }],
    lesson,
  };
}

function parsed(text: string | undefined): unknown {
  try {
    return JSON.parse(text ?? "");
  } catch {
    return undefined;
  }
}

export class Shelf {
  readonly lessons: Project[];
  readonly examples: Project[] = examples.map((files) => {
    return { id: `example:${files[0]?.name ?? ""}`, files: files as Files };
  });
  /** What the storage would not take. It lasts as long as the page. */
  readonly #unstored = new Map<string, string>();
  readonly #onFailure: () => void;

  /** `onFailure` is called when a project first cannot be stored. */
  constructor(lessons: Lesson[], onFailure: () => void) {
    this.lessons = lessons.map(lessonProject);
    this.#onFailure = onFailure;
  }

  get hasUnstoredWork(): boolean {
    return [...this.#unstored.keys()].some((key) => key.startsWith(PROJECT));
  }

  get currentId(): string {
    return this.#read(CURRENT) ?? "";
  }

  set currentId(id: string) {
    this.#write(CURRENT, id);
  }

  /** From the oldest. */
  ownProjects(): Project[] {
    const keys = this.#keys().filter((key) => key.startsWith(PROJECT + OWN));
    return keys.sort().flatMap((key) => this.find(key.slice(PROJECT.length)) ?? []);
  }

  /** The result is the caller's to change. */
  find(id: string): Project | undefined {
    const original = [...this.lessons, ...this.examples].find((project) => project.id === id);
    const files = asFiles(parsed(this.#read(PROJECT + id))) ?? structuredClone(original?.files);
    return files && { ...original, id, files };
  }

  isKept(id: string): boolean {
    return this.#read(PROJECT + id) !== undefined;
  }

  /** Keeps the files as a new project of the user's own. */
  add(files: Files): Project {
    const unique = Math.random().toString(36).slice(2);
    const project = { id: `${OWN}${Date.now()}-${unique}`, files };
    this.keep(project);
    return project;
  }

  keep({ id, files }: Project): void {
    const wasFailing = this.#unstored.has(PROJECT + id);
    const isStored = this.#write(PROJECT + id, JSON.stringify(files));
    if (!isStored && !wasFailing) this.#onFailure();
  }

  /** An example or a lesson goes back to how it came. */
  forget(id: string): void {
    this.#unstored.delete(PROJECT + id);
    this.#storage()?.removeItem(PROJECT + id);
  }

  hasPassed({ title }: Lesson): boolean {
    return this.#read(PASSED + title) !== undefined;
  }

  notePassed({ title }: Lesson): void {
    this.#write(PASSED + title, "1");
  }

  /** Tells of each change that another tab makes, with the id of the project if it is to one. */
  follow(onChange: (id: string | undefined) => void): void {
    addEventListener("storage", ({ key }) => {
      if (key !== CURRENT)
        onChange(key?.startsWith(PROJECT) ? key.slice(PROJECT.length) : undefined);
    });
  }

  /** A browser that forbids storage throws even at its name. */
  #storage(): Storage | undefined {
    try {
      return localStorage;
    } catch {
      return undefined;
    }
  }

  #keys(): string[] {
    return [...new Set([...Object.keys(this.#storage() ?? {}), ...this.#unstored.keys()])];
  }

  #read(key: string): string | undefined {
    return this.#unstored.get(key) ?? this.#storage()?.getItem(key) ?? undefined;
  }

  /** Returns whether the storage took it. */
  #write(key: string, value: string): boolean {
    try {
      localStorage.setItem(key, value);
      this.#unstored.delete(key);
    } catch {
      this.#unstored.set(key, value);
    }
    return !this.#unstored.has(key);
  }
}
