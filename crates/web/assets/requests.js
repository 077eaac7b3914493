// Asking the server, one action at a time.

import { find } from "./dom.js";

/** Shorter work shows no progress, in milliseconds. */
const PATIENCE = 300;

/** Why the server did not do something. */
export class Refusal extends Error {
  /** @param {{text: string, fields?: string[], messages?: any[], is_stale?: boolean}} answer */
  constructor({ text, fields = [], messages = [], is_stale = false }) {
    super(text);
    this.fields = fields;
    this.messages = messages;
    this.isStale = is_stale;
  }
}

/** @param {string} path @param {Record<string, unknown>} query Whatever is null or undefined is left out. */
export function withQuery(path, query) {
  const given = Object.entries(query).filter(([, value]) => value !== null && value !== undefined && value !== "");
  return given.length ? `${path}?${new URLSearchParams(given.map(([name, value]) => [name, `${value}`]))}` : path;
}

/** @param {string} path @param {object} [body] */
export async function request(path, body) {
  const sent = body instanceof Blob ? body : body && new Blob([JSON.stringify(body)], { type: "application/json" });
  const response = await fetch(path, { method: body ? "POST" : "GET", body: sent }).catch(() => {
    throw new Refusal({ text: "The workbench does not answer. Is valvefit serve still running?" });
  });
  if (response.ok) return response;
  const isJson = response.headers.get("content-type") === "application/json";
  throw new Refusal(isJson ? await response.json() : { text: await response.text() });
}

/** @param {Parameters<typeof request>} parts @returns {Promise<any>} */
export const ask = async (...parts) => (await request(...parts)).json();

/** What the server says of a file, and the file. @param {Parameters<typeof request>} parts */
export async function askForFile(...parts) {
  const bytes = new Uint8Array(await (await request(...parts)).arrayBuffer());
  const end = bytes.indexOf("\n".charCodeAt(0));
  return { about: JSON.parse(new TextDecoder().decode(bytes.subarray(0, end))), bytes: bytes.subarray(end + 1) };
}

/** @param {string} stage @param {number} [done] @param {number} [total] */
export function showProgress(stage, done = 0, total = 0) {
  find("stage").textContent = total > 1 ? `${stage} ${done} of ${total}` : stage;
  if (total > 1) Object.assign(find("progress"), { max: total, value: done });
  else find("progress").removeAttribute("value");
}

/** @param {"fault" | "notice"} where @param {string} text Empty for none. */
export function tell(where, text) {
  Object.assign(find(where), { hidden: !text, textContent: text });
  if (text && where === "fault") find(where).scrollIntoView({ block: "nearest" });
}

/** Actions run in turn, so that a slow answer never replaces a later one. */
let queue = Promise.resolve();
let waiting = 0;

export const isIdle = () => waiting === 0;

/**
 * Runs an action after those before it. Shows its progress if it takes long, and its fault if it fails.
 * @param {() => Promise<unknown>} action
 */
export function attempt(action) {
  waiting += 1;
  document.body.ariaBusy = "true";
  queue = queue.then(async () => {
    tell("fault", "");
    tell("notice", "");
    showProgress("Working");
    const timer = setInterval(async () => {
      find("busy").hidden = false;
      const [stage, done, total] = (await ask("progress").catch(() => null)) ?? [];
      if (total > 1) showProgress(stage, done, total);
    }, PATIENCE);
    await action().catch((fault) => tell("fault", fault.message));
    clearInterval(timer);
    find("busy").hidden = true;
    waiting -= 1;
    document.body.ariaBusy = `${waiting > 0}`;
  });
}
