// Handing out files, and the screen of those that hold the whole catalogue.

import { commandLine, renderMessages } from "./blocks.js";
import { box, button, make, muted, put, title } from "./dom.js";
import { keptDuty, SELECT } from "./duties.js";
import { Form } from "./forms.js";
import { askForFile, attempt, Refusal } from "./requests.js";
import { change, drafts, shared, unlessStale } from "./state.js";
import { upload } from "./upload.js";

/** @typedef {import("./state.js").Pairs} Pairs */
/** @typedef {{job: string, revision?: string, form?: Pairs, series?: string, file?: string, candidate?: number, duty?: Pairs, joins_the_catalogue?: boolean}} Asked */

/** The heading and the words of each tile, and the names of its files. The last tile has all the others. @type {[string, string, RegExp][]} */
const TILES = [
  [
    "Project",
    "The files with their options, corrections and duties, to open here again or to give to any command.",
    /^project/,
  ],
  ["Catalogue", "All fitted valves in one file, to load again or to hold a later edition against.", /^catalogue/],
  ["Summary", "A row for each valve, with its class, errors and formula.", /^summary/],
  ["To read and to print", "Each valve's charts and formula; or a catalogue page for each series.", /html$/],
  ["Workbook", "Type a flow and a drop, and see each size's setting. It opens on the duty under Select.", /xlsx$/],
  ["Code", "Formulas for programs, PLCs and simulators.", /./],
];
export const PROJECT_ZIP = { file: "project.zip", label: "Download the project" };

/** @param {Asked} asked */
const fetchFile = (asked) => unlessStale(askForFile("download", { revision: shared.state.revision, ...asked }));

/** @param {Asked} asked @returns {Promise<any>} What there is to say of the file. */
export async function saveFile(asked) {
  const { about, bytes } = await fetchFile(asked);
  const href = URL.createObjectURL(new Blob([bytes]));
  const download = asked.candidate ? asked.file?.replace(".", `-${asked.candidate}.`) : asked.file;
  make("a", { href, download }).click();
  URL.revokeObjectURL(href);
  return about;
}

/** Keeps a download as a file of the project. @param {Asked} asked @param {string} name @param {import("./upload.js").Purpose} purpose */
export const takeIn = (asked, name, purpose) =>
  attempt(async () => upload([new File([(await fetchFile(asked)).bytes], name)], purpose));

/** Shows why a job was refused at its form, and what it had to say before. @param {unknown} fault @param {Form} form @param {HTMLElement} messages */
export function showRefusal(fault, form, messages) {
  if (!(fault instanceof Refusal) || fault.isStale) throw fault;
  put(messages, ...renderMessages(fault.messages));
  form.showFault(fault.message, fault.fields);
}

/** @param {import("./job.js").Job} job @returns {import("./state.js").Screen} */
export function downloadScreen(job) {
  const [form, said] = [new Form(job.name, job.form), make("div", { id: "downloaded", role: "status" })];
  const save = (/** @type {string} */ file) =>
    attempt(async () => {
      const duty = drafts.get(SELECT) ?? keptDuty() ?? [];
      form.clearFault();
      const about = await saveFile({ job: job.name, form: form.values(), file, duty }).catch((fault) =>
        showRefusal(fault, form, said),
      );
      if (about) put(said, ...renderMessages(about.messages), commandLine(about.command, shared.state.folder));
    });
  const byTile = Map.groupBy([PROJECT_ZIP, ...job.downloads], ({ file }) =>
    TILES.findIndex(([, , names]) => names.test(file)),
  );
  const tiles = TILES.map(([heading, words], place) => {
    const buttons = (byTile.get(place) ?? []).map(({ file, label }) =>
      button(label, () => save(file), { value: file }),
    );
    return box("card", make("h2", {}, heading), muted(words), box("row", ...buttons));
  });
  form.keepsEachChange((pairs) => change("save", { job: job.name, form: pairs }));
  let revision = "";
  async function update() {
    form.fill(shared.state.saved[job.name]);
    if (revision !== shared.state.revision) put(said);
    revision = shared.state.revision;
  }
  return {
    root: box("stack", title(job.title), box("side-by-side", ...tiles), said, box("card", form.element)),
    update,
  };
}
