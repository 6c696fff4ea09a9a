// Starts the page, and ties its controls and keys to the playground.

import { make, setText } from "../../components/dom.js";
import { compileEngine, EngineClient } from "./engine/client.js";
import type { Catalog } from "./engine/protocol.js";
import { byId, onPress } from "./panels/elements.js";
import { showFailure } from "./panels/notice.js";
import { messageOf } from "./panels/text.js";
import { Playground } from "./playground.js";

/** The button that each key presses. Cmd does for Ctrl. */
const SHORTCUTS: Partial<Record<string, string>> = {
  "Ctrl-Enter": "run",
  "Ctrl-.": "stop",
  F6: "pause",
  F7: "back",
  F10: "step",
  "Ctrl-s": "save",
  "Ctrl-o": "open",
};

function pressShortcut(event: KeyboardEvent): void {
  const id = SHORTCUTS[(event.ctrlKey || event.metaKey ? "Ctrl-" : "") + event.key];
  if (!id || event.altKey || event.shiftKey) return;
  event.preventDefault();
  byId(id).click();
}

function connectFiles(playground: Playground): void {
  const chooser = byId("chooser", HTMLInputElement);
  onPress("open", () => {
    chooser.click();
  });
  onPress("save", () => {
    playground.save();
  });
  chooser.onchange = () => {
    const files = [...(chooser.files ?? [])];
    // So that choosing the same file again is a change.
    chooser.value = "";
    void playground.openFiles(files);
  };
  // A dropped file is caught before the editor, which would read it as UTF-8 whatever it is.
  const catchDrag = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.type === "drop") void playground.openFiles([...event.dataTransfer.files]);
  };
  addEventListener("dragover", catchDrag, { capture: true });
  addEventListener("drop", catchDrag, { capture: true });
}

function connect(playground: Playground): void {
  const [picker, models] = [byId("picker", HTMLSelectElement), byId("model", HTMLSelectElement)];
  picker.onchange = () => {
    playground.open(picker.value);
  };
  models.onchange = () => {
    playground.setModel(models.value);
  };
  onPress("run", () => {
    playground.run();
  });
  onPress("new", () => {
    playground.create();
  });
  onPress("share", () => playground.share());
  onPress("discard", () => {
    playground.discard();
  });
  onPress("add-scenario", () => {
    playground.addScenario();
  });
  onPress("help", () => {
    byId("about", HTMLDialogElement).showModal();
  });
  connectFiles(playground);
  addEventListener("keydown", pressShortcut);
  addEventListener("hashchange", () => void playground.openLink());
  addEventListener("beforeunload", (event) => {
    if (playground.shelf.hasUnstoredWork) event.preventDefault();
  });
}

function listModels({ families }: Catalog): void {
  for (const { name, models } of families) {
    const options = models.map((model) => make("option", {}, model));
    byId("model").append(
      ...(options.length > 1 ? [make("optgroup", { label: name }, ...options)] : options),
    );
  }
}

async function start(): Promise<void> {
  const module = await compileEngine();
  const utility = new EngineClient(module);
  const catalog = await utility.ask("catalog", {});
  setText(byId("version"), catalog.version);
  listModels(catalog);
  const playground = new Playground(module, utility, catalog);
  connect(playground);
  await playground.begin();
  document.body.classList.remove("loading");
}

start().catch((error: unknown) => {
  showFailure(
    `The playground could not start. It needs a recent browser, with WebAssembly. ${messageOf(error)}`,
  );
});
