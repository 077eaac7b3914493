// The project's files and corrections.

import { badges, commandLine, folded, render } from "./blocks.js";
import { box, button, counted, make, message, muted, put, removeButton, title } from "./dom.js";
import { PROJECT_ZIP, saveFile } from "./downloads.js";
import { ask, attempt, request } from "./requests.js";
import { address, change, link, shared } from "./state.js";
import { chooseFiles, upload } from "./upload.js";

/** @typedef {{valves: number, failures: number, first_failure: string | null, has_a_chart: boolean, concerns: string[]}} Tally */

const MOST_LISTED = 200;
const PASTED = "pasted.txt";
const EXAMPLES = { "stad.csv": "Seven balancing valves", "spf.csv": "Six large valves" };

/** @param {string} name */
export const isAPicture = (name) => /\.(png|jpe?g|svg)$/i.test(name);

/** @param {string} name */
const screenOf = (name) => (isAPicture(name) ? "chart" : "check");

/** Goes on to the first file that needs a correction, or else to the valves. @param {string[]} names */
async function goOn(names) {
  /** @type {{files: {name: string, tally: Tally}[]}} */
  const { files } = await ask("files");
  const doubtful = files.find(
    ({ name, tally }) => names.includes(name) && (tally.failures || name.startsWith("pasted")),
  );
  const toValves = address("valves", { search: names.length === 1 && files.length > 1 ? names[0] : null });
  history.pushState(null, "", doubtful ? address(screenOf(doubtful.name), { file: doubtful.name }) : toValves);
  await shared.redraw();
}

/** @param {File[]} files */
export const load = (files) => upload(files, { onStored: goOn });

export const pasted = make("textarea", { id: "pasted", rows: 5, required: true, spellcheck: false });

/** @param {string} name */
const removal = (name) => removeButton(name, () => attempt(() => change("remove", { file: name })));

/** @param {{name: string, tally: Tally}} file */
function entry({ name, tally }) {
  const more = tally.failures > 1 ? ` (and ${tally.failures - 1} more)` : "";
  const about = box("row", counted(tally.valves, "valve"), ...badges(tally.concerns));
  const fault =
    isAPicture(name) && !tally.has_a_chart
      ? message("error", "Its curves are not read yet. ", link("Read them under Chart.", "chart", { file: name }))
      : tally.first_failure && message("error", tally.first_failure + more);
  return make("li", {}, link(name, screenOf(name), { file: name }), about, removal(name), fault);
}

/** @param {{valve: string, file: string | null, change: string, reason: string}} correction @param {number} position */
function correctionEntry(correction, position) {
  const remove = removeButton(`the correction of ${correction.valve}`, () =>
    attempt(() => change("remove-correction", { position })),
  );
  const whose = [correction.valve, correction.file].filter(Boolean).join(" · ");
  return make(
    "li",
    {},
    make("span", {}, whose),
    make("span", {}, `${correction.change}: ${correction.reason}`),
    remove,
  );
}

/** @param {string} id @param {string} heading @param {HTMLElement[]} items @param {import("./dom.js").Child} [more] */
const listOf = (id, heading, items, more) =>
  items.length > 0 && box("card", make("h2", {}, heading), make("ul", { id, className: "entries" }, ...items), more);

function loaders() {
  const picker = Object.assign(chooseFiles(true, load), { id: "files" });
  const kinds = `CSV, Excel, ODS, PDF, Word, pictures of charts, saved catalogues and downloaded projects, up to ${shared.forms.most_bytes >> 20} MiB each. They stay on this computer.`;
  const drop = box(
    "card drop",
    make("h2", {}, "Drop files here"),
    muted(kinds),
    button("Choose files", () => picker.click(), { id: "choose", className: "primary" }),
    picker,
  );
  const onsubmit = () => {
    upload([new File([pasted.value], PASTED)], { keepsBoth: true, onStored: goOn });
    pasted.value = "";
  };
  pasted.placeholder = "Copy a table with its headers from a spreadsheet or a data sheet";
  const heading = make("h2", {}, make("label", { htmlFor: pasted.id }, "Or paste cells"));
  return box(
    "side-by-side",
    drop,
    make("form", { id: "paste", className: "card", onsubmit }, heading, pasted, make("button", {}, "Read these cells")),
  );
}

/** @returns {import("./state.js").Screen} */
export function filesScreen() {
  const [where, lists] = [box("row"), box("stack")];
  const search = make("input", { type: "search", placeholder: "Find a file", ariaLabel: "Find a file" });
  const example = (/** @type {string} */ name) =>
    attempt(async () => load([new File([await (await request(name)).blob()], name)]));
  const examples = make(
    "p",
    { id: "examples", className: "row" },
    "Nothing at hand? Try an example:",
    ...Object.entries(EXAMPLES).map(([name, text]) => button(text, () => example(name))),
  );
  /** @type {any} */
  let view;

  function showLists() {
    /** @type {{name: string, tally: Tally}[]} */
    const found = view.files.filter((/** @type {{name: string}} */ { name }) =>
      name.toLowerCase().includes(search.value.toLowerCase()),
    );
    const failingFirst = found.toSorted((a, b) => Math.sign(b.tally.failures) - Math.sign(a.tally.failures));
    const rest = (/** @type {unknown[]} */ all) =>
      all.length > MOST_LISTED && muted(`And ${all.length - MOST_LISTED} more.`);
    const add = (/** @type {string[]} */ files) => () => attempt(() => change("list", { files }));
    /** @type {string[]} */
    const unlisted = view.unlisted;
    const toAdd = unlisted
      .slice(0, MOST_LISTED)
      .map((name) =>
        make("li", {}, make("span", {}, name), box(""), button("Add", add([name]), { ariaLabel: `Add ${name}` })),
      );
    put(
      lists,
      ...render(view.faults),
      listOf("loaded", "Tables and charts", failingFirst.slice(0, MOST_LISTED).map(entry), rest(found)),
      view.messages.length > 0 &&
        folded(`What reading and fitting had to say (${view.messages.length})`, ...render(view.messages)),
      listOf(
        "unlisted",
        "In the folder, but not in the project",
        toAdd,
        unlisted.length > 1 && button(`Add all ${unlisted.length}`, add(unlisted)),
      ),
      listOf("corrections", "Corrections", view.corrections.map(correctionEntry)),
      listOf(
        "job-files",
        "Files of jobs",
        shared.state.job_files.map((name) => make("li", {}, make("span", {}, name), box(""), removal(name))),
      ),
      view.files.length > 0 && commandLine(view.command, shared.state.folder),
    );
  }

  async function update() {
    const { folder, files } = shared.state;
    view = await ask("files");
    const download = button(
      PROJECT_ZIP.label,
      () => attempt(() => saveFile({ job: "download", file: PROJECT_ZIP.file })),
      { value: PROJECT_ZIP.file },
    );
    const inMemory =
      "The work is held in memory, and ends with the program. To keep it, download the project and drop it here next time; or start with valvefit serve --project FOLDER.";
    put(
      where,
      muted(folder ? `Every change is kept at once in the folder ${folder}.` : inMemory),
      files.length > 0 && download,
    );
    examples.hidden = files.length > 0;
    search.hidden = files.length <= 20 && !search.value;
    showLists();
  }

  search.oninput = showLists;
  return { root: box("stack", title("The files of the catalogue"), loaders(), examples, where, search, lists), update };
}
