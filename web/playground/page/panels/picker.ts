// The list of lessons, examples and the user's own programs.

import { make } from "../../../components/dom.js";
import { LINK_ID } from "../work/project.js";
import type { Project } from "../work/project.js";
import type { Shelf } from "../work/shelf.js";
import { byId } from "./elements.js";

function group(label: string, entries: { id: string; text: string }[]): HTMLElement[] {
  const options = entries.map(({ id, text }) => make("option", { value: id }, text));
  return options.length > 0 ? [make("optgroup", { label }, ...options)] : [];
}

/** Programs of one name are told apart by a count. */
function ownEntries(projects: Project[]): { id: string; text: string }[] {
  const seen = new Map<string, number>();
  return projects.map(({ id, files: [{ name }] }) => {
    const count = (seen.get(name) ?? 0) + 1;
    seen.set(name, count);
    return { id, text: count > 1 ? `${name} (${count})` : name };
  });
}

export function showPicker(shelf: Shelf, current: Project): void {
  const picker = byId("picker", HTMLSelectElement);
  const lessons = shelf.lessons.flatMap(({ id, lesson }) =>
    lesson
      ? { id, text: `${lesson.number}. ${lesson.title}${shelf.hasPassed(lesson) ? " \u2713" : ""}` }
      : [],
  );
  const examples = shelf.examples.map(({ id, files: [{ name }] }) => ({
    id,
    text: name.replace(/\.dmc$/, "") + (shelf.isKept(id) ? " (changed)" : ""),
  }));
  picker.replaceChildren(
    ...group(
      "From a link",
      current.id === LINK_ID ? [{ id: LINK_ID, text: current.files[0].name }] : [],
    ),
    ...group("Your programs", ownEntries(shelf.ownProjects())),
    ...group("Lessons", lessons),
    ...group("Examples", examples),
  );
  picker.value = current.id;
}
