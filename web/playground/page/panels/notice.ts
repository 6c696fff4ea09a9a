// The bar under the header, which says one thing at a time.

import { make } from "../../../components/dom.js";
import { byId } from "./elements.js";
import { messageOf } from "./text.js";

export function clearNotice(): void {
  byId("notice").replaceChildren();
}

export function showNotice(text: string, ...controls: HTMLElement[]): void {
  const close = make(
    "button",
    { className: "close", ariaLabel: "Dismiss", onclick: clearNotice },
    "\u00D7",
  );
  byId("notice").replaceChildren(make("div", {}, make("p", {}, text), ...controls, close));
}

export function showFailure(error: unknown): void {
  showNotice(messageOf(error));
  byId("notice").firstElementChild?.classList.add("failure");
}

/** A button for a notice, which goes when it is pressed. */
export function noticeButton(text: string, act: () => void): HTMLElement {
  const onclick = (): void => {
    clearNotice();
    act();
  };
  return make("button", { onclick }, text);
}
