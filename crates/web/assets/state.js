// The project as the page knows it, and the place in the page that the address names.

import { make } from "./dom.js";
import { ask, attempt, Refusal, withQuery } from "./requests.js";

/** @typedef {[string, string][]} Pairs Options and their values. */
/** @typedef {Record<string, string | undefined>} Query */
/** @typedef {{root: HTMLElement, update: (query: Query) => Promise<unknown>}} Screen */
/** @typedef {{key: string, title: string, maker: string | null}} Series */

/**
 * @typedef {object} State
 * @property {string} revision It changes with anything that a result rests on.
 * @property {string} mark It changes with anything that the page shows.
 * @property {string} files_mark
 * @property {string | null} folder
 * @property {string[]} files
 * @property {string[]} job_files
 * @property {number} valves
 * @property {number} to_look_at
 * @property {number} failures
 * @property {string | null} fault
 * @property {string | null} undo
 * @property {string | null} redo
 * @property {Series[]} series
 * @property {Pairs} fitting
 * @property {Pairs[]} duties
 * @property {Record<string, Pairs>} saved
 */

export const shared = {
  state: /** @type {State} */ ({}),
  /** The fields of each form, and the jobs. @type {any} */
  forms: undefined,
  /** Asks for the state again, and shows the screen that the address names. */
  redraw: async () => {},
};

/** @param {Pairs} pairs @param {string} name */
export const valueIn = (pairs, name) => pairs.find(([known]) => known === name)?.[1];

/** @param {Pairs} pairs @param {Record<string, string[]>} changed @returns {Pairs} */
export const withValues = (pairs, changed) => [
  ...pairs.filter(([name]) => !(name in changed)),
  ...Object.entries(changed).flatMap(([name, values]) =>
    values.map((value) => /** @type {Pairs[0]} */ ([name, value])),
  ),
];

export function place() {
  const [screen, query] = location.hash.slice(1).split("?");
  return { screen, query: /** @type {Query} */ (Object.fromEntries(new URLSearchParams(query))) };
}

/** @param {string} screen @param {Record<string, unknown>} [query] */
export const address = (screen, query = {}) => `#${withQuery(screen, query)}`;

/** @param {string} text @param {Parameters<typeof address>} to */
export const link = (text, ...to) => make("a", { href: address(...to) }, text);

/** Changes the address, and shows nothing. @param {Record<string, unknown>} changed */
export const stay = (changed) =>
  history.replaceState(null, "", address(place().screen, { ...place().query, ...changed }));

/** Shows another part of the same screen. @param {Record<string, unknown>} changed */
export function move(changed) {
  stay(changed);
  attempt(shared.redraw);
}

/** If a request finds that the page shows an old project, it shows the new one. @template T @param {Promise<T>} answer */
export async function unlessStale(answer) {
  try {
    return await answer;
  } catch (fault) {
    if (fault instanceof Refusal && fault.isStale) await shared.redraw();
    throw fault;
  }
}

/** Changes the project, and shows it. @param {string} kind @param {object} what */
export async function change(kind, what) {
  await unlessStale(ask("change", { kind, revision: shared.state.revision, ...what }));
  await shared.redraw();
}

/** What is typed but not yet kept in the project outlives a reload of the page. */
export const drafts = {
  /** @param {string} name @returns {any} */
  get: (name) => JSON.parse(sessionStorage.getItem(location.pathname + name) ?? "null"),
  /** @param {string} name @param {unknown} value */
  set: (name, value) => sessionStorage.setItem(location.pathname + name, JSON.stringify(value)),
  clear: () => sessionStorage.clear(),
};
