// What all steps share. Text from files enters the page only as text nodes.

/** @typedef {[string, string][]} Form Flags and their values. */
/** @typedef {{level: string, text: string}} Message */

/** Shorter work shows no progress, in milliseconds. */
const PATIENCE = 300;

/** @param {string} id */
export const find = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @param {string} id */
export const field = (id) => /** @type {HTMLInputElement} */ (find(id));
/** @param {string} id */
export const form = (id) => /** @type {HTMLFormElement} */ (find(id));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, unknown>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** @param {number} count @param {string} noun */
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** @param {Message} own */
export const message = (own) => make("p", { className: `message ${own.level}` }, own.text);

/** @param {Form} pairs */
export const facts = (pairs) =>
  make("dl", {}, ...pairs.map(([label, text]) => make("div", {}, make("dt", {}, label), make("dd", {}, text))));

/** As an image, a chart can run no script. @param {string} svg @param {string} alt */
export function chart(svg, alt) {
  const src = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
  return make("img", { src, alt, className: "chart", onload: () => URL.revokeObjectURL(src) });
}

/** @param {string} caption @param {string} text @param {string} what */
export function copyable(caption, text, what) {
  const button = make("button", { type: "button", ariaLabel: `Copy the ${what}` }, "Copy");
  button.onclick = attempt(async () => {
    await navigator.clipboard.writeText(text);
    button.textContent = "Copied";
  });
  return [
    make("span", { className: "muted" }, caption),
    make("div", { className: "copyable" }, make("code", {}, text), button),
  ];
}

/** @param {string} command Empty for none. */
export function showCommand(command) {
  find("repeat").hidden = !command;
  find("repeat").replaceChildren(...copyable("The same on the command line", command, "command"));
}

/** @param {string} id @returns {Form} */
export const entries = (id) => [...new FormData(form(id))].map(([name, value]) => [name, String(value)]);

/** @param {string} id @param {Form} values */
export function fill(id, values) {
  for (const own of form(id).querySelectorAll("[name]")) {
    const input = /** @type {HTMLInputElement} */ (own);
    input.value = values.find(([name]) => name === input.name)?.[1] ?? "";
  }
}

/** @param {string} path @param {string} [method] @param {Blob | Form} [body] */
export async function request(path, method = "GET", body = undefined) {
  const sent = Array.isArray(body) ? new Blob([JSON.stringify(body)], { type: "application/json" }) : body;
  const response = await fetch(path, { method, body: sent }).catch(() => {
    throw new Error("The workbench does not answer. Is valvefit serve still running?");
  });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** @param {Parameters<typeof request>} parts @returns {Promise<any>} */
export const ask = async (...parts) => (await request(...parts)).json();

/** @param {string} stage @param {number} [done] @param {number} [total] */
export function showProgress(stage, done = 0, total = 0) {
  find("stage").textContent = total > 1 ? `${stage} ${done} of ${total}` : stage;
  if (total > 1) Object.assign(find("progress"), { max: total, value: done });
  else find("progress").removeAttribute("value");
}

/** @param {string} text Empty for none. */
export function showFault(text) {
  Object.assign(find("fault"), { hidden: !text, textContent: text });
  if (text) find("fault").scrollIntoView({ block: "nearest" });
}

/** Actions run in turn, so that a slow answer never replaces a later one. */
let queue = Promise.resolve();

/**
 * A handler that shows an action's progress if it takes long, and its fault if it fails.
 * @template {unknown[]} Parts
 * @param {(...parts: Parts) => Promise<unknown>} action
 * @returns {(...parts: Parts) => void}
 */
export function attempt(action) {
  return (...parts) => {
    queue = queue.then(async () => {
      showFault("");
      showProgress("Working");
      const timer = setInterval(async () => {
        find("busy").hidden = false;
        const own = await ask("progress").catch(() => null);
        if (own?.[2] > 1) showProgress(own[0], own[1], own[2]);
      }, PATIENCE);
      document.body.ariaBusy = "true";
      await action(...parts).catch((fault) => showFault(fault.message));
      clearInterval(timer);
      find("busy").hidden = true;
      document.body.ariaBusy = "false";
    });
  };
}

/** No form leaves the page. */
document.addEventListener("submit", (event) => event.preventDefault());
