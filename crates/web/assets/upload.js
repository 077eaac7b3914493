// Sending files, and asking what is to happen where a name is taken.

import { box, button, closeDialog, labelled, make, muted, offer, openDialog } from "./dom.js";
import { ask, attempt, showProgress, tell, withQuery } from "./requests.js";
import { drafts, shared } from "./state.js";

/** @typedef {{file: File, replaces?: string, keeps_both?: boolean}} Sent */
/**
 * @typedef {object} Purpose
 * @property {boolean} [areForJobs]
 * @property {boolean} [keepsBoth] A name that is taken gets a number, unasked.
 * @property {(names: string[]) => unknown} [onStored] It gets the names that the files have in the project.
 */

const MEBIBYTE = 2 ** 20;
/** Small files go together, up to this size and this number. */
const [GROUP_BYTES, GROUP_FILES] = [8 * MEBIBYTE, 250];

/** A hidden input that a button can click. @param {boolean} multiple @param {(files: File[]) => void} take */
export function chooseFiles(multiple, take) {
  const input = make("input", { type: "file", multiple, hidden: true });
  input.oninput = (event) => event.stopPropagation();
  input.onchange = (event) => {
    event.stopPropagation();
    take([...(input.files ?? [])]);
    input.value = "";
  };
  return input;
}

/** @param {Sent[]} all */
function inGroups(all) {
  const groups = /** @type {Sent[][]} */ ([]);
  let bytes = Number.POSITIVE_INFINITY;
  for (const sent of all) {
    if (bytes + sent.file.size > GROUP_BYTES || groups[groups.length - 1].length === GROUP_FILES) {
      groups.push([]);
      bytes = 0;
    }
    groups[groups.length - 1].push(sent);
    bytes += sent.file.size;
  }
  return groups;
}

/** @param {{file: File, rivals: string[]}[]} clashes @param {(answers: Sent[]) => void} onAnswer */
function askAbout(clashes, onAnswer) {
  const menus = clashes.map(({ rivals }) => {
    const menu = make("select");
    offer(
      menu,
      rivals.map((name) => [name]),
      rivals[0],
    );
    return menu;
  });
  const answer = (/** @type {Sent[]} */ answers) => {
    closeDialog();
    onAnswer(answers);
  };
  const lines = clashes.map(({ file, rivals }, place) =>
    rivals.length > 1 ? labelled(`${file.name} would replace`, menus[place]) : make("li", {}, rivals[0]),
  );
  const choices = box(
    "row",
    make("button", { type: "submit", className: "primary" }, "Replace"),
    button("Keep both", () => answer(clashes.map(({ file }) => ({ file, keeps_both: true })))),
    button("Skip", () => answer([])),
  );
  const effect = muted(
    "A file that replaces another takes over its options and corrections, but not the axes of a chart. Undo brings the old one back.",
  );
  openDialog(
    "The project has another file of this name",
    [make("ul", { className: "scroll" }, ...lines), effect, choices],
    () => answer(clashes.map(({ file }, place) => ({ file, replaces: menus[place].value }))),
  );
}

/** @param {Sent[]} all @param {Purpose} purpose @param {string} batch @param {string[]} names Those that are in already. */
async function send(all, purpose, batch, names) {
  const [faults, unchanged] = [/** @type {string[]} */ ([]), /** @type {string[]} */ ([])];
  const clashes = /** @type {{file: File, rivals: string[]}[]} */ ([]);
  // A folder is dropped as a file that cannot be read, and would stop the files that are sent with it.
  const canBeRead = await Promise.all(
    all.map(({ file }) =>
      file
        .slice(0, file.size ? 1 : undefined)
        .arrayBuffer()
        .then(Boolean, () => false),
    ),
  );
  for (const { file } of all.filter((_, place) => !canBeRead[place]))
    faults.push(`${file.name} cannot be read; of a folder, drop the files`);
  for (const group of inGroups(all.filter((_, place) => canBeRead[place]))) {
    showProgress("loading", all.indexOf(group[0]), all.length);
    const files = group.map(({ file, ...answer }) => ({ name: file.name, size: file.size, ...answer }));
    const heading = JSON.stringify({ batch, are_for_jobs: Boolean(purpose.areForJobs), files });
    try {
      if (files[0].size > shared.forms.most_bytes)
        throw new Error(`it is larger than ${shared.forms.most_bytes / MEBIBYTE} MiB; the command line takes it`);
      const fates = await ask("files", new Blob([heading, "\n", ...group.map(({ file }) => file)]));
      for (const [place, fate] of fates.entries()) {
        if (fate.clash) clashes.push({ file: group[place].file, rivals: fate.clash });
        else names.push(fate.stored ?? fate.unchanged);
        if (fate.unchanged) unchanged.push(fate.unchanged);
      }
    } catch (fault) {
      faults.push(`${files.map(({ name }) => name).join(", ")}: ${/** @type {Error} */ (fault).message}`);
    }
  }
  await shared.redraw();
  if (clashes.length) askAbout(clashes, (answers) => attempt(() => send(answers, purpose, batch, names)));
  else if (names.length) await purpose.onStored?.(names);
  if (unchanged.length && !purpose.areForJobs)
    tell("notice", `Already in the project, and unchanged: ${unchanged.join(", ")}`);
  tell("fault", faults.join("; "));
}

/** @param {File[]} files @param {Purpose} [purpose] */
export function upload(files, purpose = {}) {
  const projects = files.filter(({ name }) => !purpose.areForJobs && /\.(zip|toml)$/i.test(name));
  const others = files
    .filter((file) => !projects.includes(file))
    .map((file) => ({ file, keeps_both: purpose.keepsBoth }));
  attempt(async () => {
    if (others.length) await send(others, purpose, crypto.randomUUID(), []);
    for (const file of projects) {
      await ask(withQuery("project", { name: file.name }), file);
      drafts.clear();
      await shared.redraw();
      tell("notice", `${file.name} is open. Undo brings back what was here before.`);
    }
  });
}
