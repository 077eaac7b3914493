// Moving between the screens, and what holds on all of them.

import { chartScreen } from "./chart.js";
import { checkScreen } from "./check.js";
import { counted, find, make, put } from "./dom.js";
import { downloadScreen } from "./downloads.js";
import { filesScreen, load, pasted } from "./files.js";
import { jobScreen } from "./job.js";
import { ask, attempt, isIdle, tell } from "./requests.js";
import { address, drafts, place, shared, unlessStale } from "./state.js";
import { valvesScreen } from "./valves.js";

/** So often the page asks whether the project was changed elsewhere, in milliseconds. */
const WATCH_EVERY = 2000;

/** @typedef {{tab: string, create: () => import("./state.js").Screen, made?: import("./state.js").Screen}} Entry */
/** @type {Map<string, Entry>} */
const screens = new Map([
  ["files", { tab: "Files", create: filesScreen }],
  ["check", { tab: "Check", create: checkScreen }],
  ["chart", { tab: "Chart", create: chartScreen }],
  ["valves", { tab: "Valves", create: valvesScreen }],
]);

/** @param {string} name That of the screen which is shown. */
function showHeader(name) {
  const { valves, to_look_at, failures, undo, redo } = shared.state;
  const errors =
    failures > 0 && make("a", { href: address("files"), className: "badge error" }, counted(failures, "error"));
  put(
    find("tally"),
    valves > 0 && `${counted(valves, "valve")}, ${to_look_at.toLocaleString("en")} to look at `,
    errors,
  );
  for (const [word, step] of [
    ["Undo", undo],
    ["Redo", redo],
  ]) {
    const about = step ? `${word}: ${step}` : word;
    Object.assign(find(`${word}`.toLowerCase()), { disabled: !step, title: about, ariaLabel: about });
  }
  for (const tab of find("screens").querySelectorAll("a")) tab.ariaCurrent = tab.hash === address(name) ? "page" : null;
}

shared.redraw = async () => {
  try {
    shared.state = await ask("state");
  } catch (fault) {
    // Nothing is shown of a project that cannot be read.
    put(find("screen"));
    Object.assign(shared.state, { valves: 0, failures: 0 }, await ask("mark"));
    showHeader(place().screen);
    const remedy = `mend it in a text editor${shared.state.undo ? ", or press Undo" : ""}`;
    throw new Error(`${/** @type {Error} */ (fault).message}; ${remedy}`);
  }
  if (!screens.has(place().screen)) history.replaceState(null, "", address(shared.state.valves ? "valves" : "files"));
  const entry = /** @type {Entry} */ (screens.get(place().screen));
  entry.made ??= entry.create();
  const [{ root, update }, focused] = [entry.made, document.activeElement?.id];
  const scrolled = [...root.querySelectorAll("#cells")].map(({ id, scrollTop, scrollLeft }) => ({
    id,
    scrollTop,
    scrollLeft,
  }));
  showHeader(place().screen);
  if (!root.isConnected) {
    put(find("screen"), root);
    root.querySelector("h1")?.focus();
  }
  // What a screen showed last is not to be taken for the project as it is now.
  root.classList.add("updating");
  const before = location.hash;
  await update(place().query).finally(() => root.classList.remove("updating"));
  const isInPlace = before === location.hash && document.activeElement?.closest("#cells") === null;
  for (const { id, ...position } of isInPlace ? scrolled : []) Object.assign(find(id) ?? {}, position);
  if (focused && document.activeElement === document.body) find(focused)?.focus({ preventScroll: true });
  if (shared.state.fault) tell("fault", shared.state.fault);
};

/** @param {"undo" | "redo"} kind */
function step(kind) {
  attempt(async () => {
    const label = shared.state[kind];
    if (!label) return;
    drafts.clear();
    await unlessStale(ask("step", { goes_back: kind === "undo", mark: shared.state.mark }));
    await shared.redraw();
    tell("notice", `${kind === "undo" ? "Undone" : "Made again"}: ${label}`);
  });
}

/** Shows the project anew if another tab or program has changed it. */
async function watch() {
  if (document.hidden || !isIdle()) return;
  const now = await ask("mark").catch(() => null);
  if (now && isIdle() && now.mark !== shared.state.mark) attempt(shared.redraw);
}

/** @param {EventTarget | null} target */
const isAField = (target) => target instanceof Element && target.matches("input, textarea");

find("undo").onclick = () => step("undo");
find("redo").onclick = () => step("redo");
document.onkeydown = ({ ctrlKey, metaKey, shiftKey, key, target }) => {
  if (!(ctrlKey || metaKey) || isAField(target) || find("dialog").matches("[open]")) return;
  if (key.toLowerCase() === "z") step(shiftKey ? "redo" : "undo");
  if (key === "y") step("redo");
};
document.ondragover = (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
};
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = (event) => {
  const files = [...(event.dataTransfer?.files ?? [])];
  document.body.classList.remove("dragging");
  if (!files.length) return;
  event.preventDefault();
  // On the screen of a job that reads files, they are the job's.
  const picker = find("screen").querySelector("form .file input[type=file]:not(details *)");
  if (picker instanceof HTMLInputElement)
    Object.assign(picker, { files: event.dataTransfer?.files }).dispatchEvent(new Event("change"));
  else load(files);
};
/** Several lines that are pasted outside any field may be a table. They are only put where one is read from. */
document.onpaste = ({ target, clipboardData }) => {
  const text = clipboardData?.getData("text/plain") ?? "";
  if (isAField(target) || !text.trim().includes("\n") || find("dialog").matches("[open]")) return;
  pasted.value = text;
  history.pushState(null, "", address("files"));
  attempt(() => shared.redraw().then(() => pasted.form?.querySelector("button")?.focus()));
};
window.onhashchange = () => attempt(shared.redraw);
window.onfocus = watch;
document.onvisibilitychange = watch;

attempt(async () => {
  shared.forms = await ask("forms");
  for (const job of shared.forms.jobs)
    screens.set(job.name, { tab: job.tab, create: () => (job.action ? jobScreen : downloadScreen)(job) });
  put(find("screens"), ...[...screens].map(([name, { tab }]) => make("a", { href: address(name) }, tab)));
  setInterval(watch, WATCH_EVERY);
  await shared.redraw();
});
