// Making elements. Text from files enters the page only as text nodes.

/** @typedef {Node | string | false | null | undefined} Child Whatever is no node or text is left out. */

/** @param {string} id */
export const find = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {Element} parent @param {Child[]} children */
export function put(parent, ...children) {
  parent.replaceChildren(.../** @type {(Node | string)[]} */ (children.filter(Boolean)));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, unknown>} properties
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  put(element, ...children);
  return element;
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number>} attributes
 * @param {Child[]} children
 * @returns {SVGElementTagNameMap[Tag]}
 */
export function draw(tag, attributes = {}, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  put(element, ...children);
  return element;
}

/** @param {string} className @param {Child[]} children */
export const box = (className, ...children) => make("div", { className }, ...children);

/** @param {string} text */
export const muted = (text) => make("p", { className: "muted" }, text);

/** @param {string} tone @param {Child[]} children */
export const message = (tone, ...children) => make("p", { className: `message ${tone}` }, ...children);

/** @param {string} text */
export const title = (text) => make("h1", { tabIndex: -1 }, text);

/** @param {string} text @param {() => unknown} action @param {Record<string, unknown>} [properties] */
export const button = (text, action, properties = {}) =>
  make("button", { type: "button", onclick: () => action(), ...properties }, text);

/**
 * A button that takes something out of a list. The second click of a double click would hit the next one.
 * @param {string} what @param {() => unknown} action
 */
export const removeButton = (what, action) =>
  button("Remove", action, {
    ariaLabel: `Remove ${what}`,
    onclick: (/** @type {MouseEvent} */ event) => event.detail > 1 || action(),
  });

/** @param {string} text @param {HTMLElement} control */
export const labelled = (text, control) => make("label", { className: "field" }, make("span", {}, text), control);

/** @param {HTMLSelectElement} menu @param {string[][]} choices Each value and its text. @param {string} chosen */
export function offer(menu, choices, chosen) {
  put(menu, ...choices.map(([value, text]) => new Option(text ?? value, value)));
  menu.value = chosen;
}

/** @param {number} count @param {string} noun */
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** Opens the dialog on a form. @param {string} heading @param {Child[]} children @param {() => unknown} onSubmit */
export function openDialog(heading, children, onSubmit) {
  const form = make("form", { onsubmit: () => onSubmit() }, make("h2", { id: "dialog-title" }, heading), ...children);
  put(find("dialog"), form);
  /** @type {HTMLDialogElement} */ (find("dialog")).showModal();
  return form;
}

export const closeDialog = () => /** @type {HTMLDialogElement} */ (find("dialog")).close();

/** No form leaves the page. */
document.addEventListener("submit", (event) => event.preventDefault());
