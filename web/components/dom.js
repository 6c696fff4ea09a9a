// Builds elements. Nothing here parses markup, so whatever is shown stays text.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/**
 * A titled box.
 * @param {string} title
 * @param {string} hint
 * @param {...Node} children
 * @returns {HTMLElement}
 */
export function makePanel(title, hint, ...children) {
  return make("section", {}, make("h2", {}, `${title} `, make("small", {}, hint)), ...children);
}

/**
 * Leaves text that is the same alone, so that it can be selected.
 * @param {Element} element
 * @param {string} text
 * @returns {void}
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Gives a function that says whether its argument differs, as JSON, from that of the call before.
 * @returns {(shape: unknown) => boolean}
 */
export function changeDetector() {
  let known = "";
  return (shape) => {
    const before = known;
    known = JSON.stringify(shape);
    return known !== before;
  };
}
