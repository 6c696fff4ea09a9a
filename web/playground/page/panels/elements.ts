// The elements of index.html.

export function byId(id: string): HTMLElement;
export function byId<T extends HTMLElement>(id: string, type: new () => T): T;
export function byId(id: string, type: new () => HTMLElement = HTMLElement): HTMLElement {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page has no #${id}`);
  return element;
}

/** Unlike `disabled`, this leaves the keyboard's focus on the button. */
export function setEnabled(id: string, isEnabled: boolean): void {
  byId(id).ariaDisabled = String(!isEnabled);
}

export function onPress(id: string, act: () => unknown): void {
  const button = byId(id);
  button.onclick = () => {
    if (button.ariaDisabled !== "true") act();
  };
}
