// The screen of a job: its form, its result and its downloads.

import { commandLine, render, renderMessages } from "./blocks.js";
import { box, button, labelled, make, muted, offer, put, title } from "./dom.js";
import { saveFile, showRefusal, takeIn } from "./downloads.js";
import { dutyChooser, keepUnlessTaken, keptDuty, rememberDuty, SELECT } from "./duties.js";
import { Form, PROJECT } from "./forms.js";
import { ask, attempt, tell } from "./requests.js";
import { drafts, move, shared, stay, unlessStale } from "./state.js";

/** @typedef {import("./state.js").Pairs} Pairs */
/** @typedef {import("./downloads.js").Asked} Asked */
/** @typedef {{file: string, label: string, is_a_table: boolean}} Download */
/** @typedef {{name: string, title: string, action: string, scope: string, form: any[], downloads: Download[]}} Job */

/** This one may take minutes, so it runs only when its button is pressed. */
const SLOW = "compare";
/** The form of a job that was never run. @type {Record<string, Pairs>} */
const FIRST_FORMS = { diff: [["new", PROJECT]] };
const ALL_SERIES = "all";

/** @param {Job} job @returns {Pairs | undefined} */
function keptForm({ name }) {
  const pairs = name === SELECT ? keptDuty() : shared.state.saved[name];
  return pairs?.length ? pairs : undefined;
}

function editionKeeper() {
  const name = () => `catalogue-${new Date().toLocaleDateString("sv")}.json`;
  const onStored = (/** @type {string[]} */ [stored]) => tell("notice", `Today's catalogue is kept as ${stored}.`);
  const keep = () =>
    takeIn({ job: "download", file: "catalogue.json" }, name(), { areForJobs: true, keepsBoth: true, onStored });
  const about = muted("Do that before you load a maker's new files, and then choose it as the earlier edition.");
  return box("row", button("Keep today's catalogue as an edition", keep, { id: "keep-edition" }), about);
}

/** A result's downloads are for the form that gave it. @param {Job} job @param {Asked} asked @param {any} answer @param {Form} form */
function resultOf(job, asked, answer, form) {
  const said = make("div", { id: "downloaded", role: "status" });
  const isNews = (/** @type {{text: string}} */ { text }) =>
    answer.messages.every((/** @type {any} */ known) => known.text !== text);
  const save = (/** @type {string} */ file, /** @type {number} */ candidate = 0) =>
    attempt(async () => {
      const about = await saveFile({ ...asked, file, candidate: candidate || undefined }).catch((fault) =>
        showRefusal(fault, form, said),
      );
      // What there is to say of a data sheet is on its card.
      const news = file.startsWith("data-sheet") ? [] : about?.messages.filter(isNews);
      if (about) put(said, ...renderMessages(news), commandLine(about.command, shared.state.folder));
    });
  const onStored = (/** @type {string[]} */ [name]) => tell("notice", `${name} is in the catalogue.`);
  const buttons = job.downloads.flatMap(({ file, label, is_a_table }) => [
    button(label, () => save(file), { value: file }),
    is_a_table &&
      button(
        "Add them to the catalogue",
        () => takeIn({ ...asked, file, joins_the_catalogue: true }, file, { onStored }),
        { id: "take-in" },
      ),
  ]);
  const blocks = render(answer.blocks, { dataSheet: (candidate) => save(job.downloads[0].file, candidate) });
  return [
    box("", ...renderMessages(answer.messages)),
    box("row", make("span", { className: "muted" }, "Download:"), ...buttons),
    said,
    box(job.name === SELECT ? "" : "card", ...blocks),
    commandLine(answer.command, shared.state.folder),
  ];
}

/** @param {Job} job @returns {import("./state.js").Screen} */
export function jobScreen(job) {
  const submit = make("button", { type: "submit", className: "primary" }, job.action);
  const form = new Form(job.name, job.form, submit);
  const series = make("select", { id: `${job.name}-of`, onchange: () => move({ series: series.value }) });
  const takesASeries = ["chosen", "one-series"].includes(job.scope);
  const duties = job.name === SELECT ? dutyChooser() : null;
  const result = make("div", { id: "result", className: "stack" });
  /** What the result is for, as text. The result never outlives that. */
  let shown = "";
  const question = () => ({
    job: job.name,
    revision: shared.state.revision,
    form: form.values(),
    series: series.value === ALL_SERIES ? "" : series.value,
  });

  function clear() {
    shown = "";
    put(result);
    form.clearFault();
  }

  /** Tells whether there is a result. One for a form that was edited meanwhile is thrown away. */
  async function run() {
    const asked = question();
    const isStillAsked = () => JSON.stringify(asked) === JSON.stringify(question());
    clear();
    const answer = await unlessStale(ask("job", asked)).catch(
      (fault) => (isStillAsked() || fault.isStale) && showRefusal(fault, form, result),
    );
    if (!answer || !isStillAsked()) return false;
    put(result, ...resultOf(job, asked, answer, form));
    shown = JSON.stringify(asked);
    return true;
  }

  /** @param {Pairs} pairs */
  async function keep(pairs) {
    await unlessStale(ask("change", { kind: "save", revision: shared.state.revision, job: job.name, form: pairs }));
    if (JSON.stringify(pairs) === JSON.stringify(form.values())) drafts.set(job.name, null);
    if (duties) rememberDuty(pairs);
    await shared.redraw();
  }

  async function runAndKeep() {
    if (!(await run())) return;
    const pairs = form.values();
    await (duties ? keepUnlessTaken(pairs, keep) : keep(pairs));
    if (result.getBoundingClientRect().top > 0.7 * window.innerHeight) submit.scrollIntoView({ block: "start" });
  }

  /** @param {import("./state.js").Query} query */
  async function update(query) {
    const choices = shared.state.series.map(({ key, title: name }) => [key, name]);
    if (job.scope === "chosen") choices.push([ALL_SERIES, `All ${shared.state.valves.toLocaleString("en")} valves`]);
    const chosen = choices.find(([key]) => key === (query.series ?? series.value)) ?? choices[0];
    if (takesASeries) offer(series, choices, chosen?.[0] ?? "");
    // A valve's page leads here with its name.
    if (query.to) drafts.set(job.name, [["to", query.to]]);
    stay({ to: null });
    const [draft, kept] = [drafts.get(job.name), keptForm(job)];
    const pairs = draft ?? kept ?? FIRST_FORMS[job.name] ?? [];
    form.fill(pairs);
    duties?.show(pairs);
    if (!draft) duties?.startFrom(pairs);
    if (shown === JSON.stringify(question())) return;
    clear();
    const isReady = query.to || job.scope === "one-series" || (!draft && kept);
    if (isReady && job.name !== SLOW) await run();
  }

  form.element.oninput = () => {
    drafts.set(job.name, form.values());
    duties?.show(form.values());
    clear();
  };
  form.element.onsubmit = () => attempt(runAndKeep);
  const chooser = duties?.element ?? (takesASeries && box("fields chooser", labelled("Series", series)));
  const card = box("card", chooser, form.element, job.name === "diff" && editionKeeper());
  return { root: box("stack", title(job.title), card, result), update };
}
