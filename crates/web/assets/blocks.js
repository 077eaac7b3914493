// The blocks that the server makes a screen of.

import { box, button, counted, make, message, muted, put } from "./dom.js";
import { chart } from "./pointer.js";
import { attempt } from "./requests.js";
import { link } from "./state.js";

/** @typedef {{key: string, label: string, is_prose: boolean, is_number: boolean}} Column */
/** @typedef {{columns: Column[], rows: string[][], count: number, valves: string[], marks: number[][]}} Table */
/** @typedef {{dataSheet?: (rank: number) => void, showRow?: (row: number) => void}} Actions */

const ROWS_AT_A_TIME = 50;
/** The words of a table that are a judgement, and the columns that have them. @type {Record<string, string>} */
const TONES = {
  fits: "good",
  pass: "good",
  within: "good",
  unchecked: "assumed",
  "not-checked": "assumed",
  caution: "warning",
  "in-doubt": "warning",
  fails: "error",
  fail: "error",
  outside: "error",
};
const JUDGING = ["verdict", "status", "agreement"];
/** The tone and the words of what a valve's warnings come to. @type {Record<string, string[]>} */
export const CONCERNS = {
  "wrong-figure": ["error", "figure looks wrong"],
  "no-unit": ["missing", "unit missing"],
  warning: ["warning", "warning"],
  assumed: ["assumed", "assumption"],
  "marginal-class": ["note", "marginal class"],
  note: ["note", "note"],
  corrected: ["good", "corrected"],
};

/** @param {string} tone @param {string} text */
export const badge = (tone, text) => make("span", { className: `badge ${tone}` }, text);

/** @param {string[]} concerns */
export const badges = (concerns) => concerns.map((concern) => badge(CONCERNS[concern][0], CONCERNS[concern][1]));

/** @param {string} caption @param {string} text */
export function copyable(caption, text) {
  const copy = () =>
    attempt(async () => {
      await navigator.clipboard.writeText(text);
      control.textContent = "Copied";
    });
  const control = button("Copy", copy, { ariaLabel: `Copy: ${caption}` });
  return box("copy", make("span", { className: "muted" }, caption), box("copyable", make("code", {}, text), control));
}

/** @param {string | null | undefined} command @param {string | null} folder */
export function commandLine(command, folder) {
  const caption = folder ? "The same on the command line" : "The same on the command line, in the downloaded project";
  return command ? make("footer", {}, copyable(caption, command)) : null;
}

/** @param {string} summary @param {import("./dom.js").Child[]} children */
export const folded = (summary, ...children) => make("details", {}, make("summary", {}, summary), ...children);

/** A row's figures, and under them its sentences. @param {Table} table @param {number} place */
function rowsOf({ columns, rows, valves, marks }, place) {
  const fields = columns.map((column, index) => ({ column, index, text: rows[place][index] }));
  const figures = fields.filter(({ column }) => !column.is_prose);
  const verdict = fields.find(({ column }) => column.key === "verdict")?.text;
  const cells = figures.map(({ column, index, text }) => {
    const isMarked = marks.some(([row, marked]) => row === place && marked === index);
    const judged = JUDGING.includes(column.key) && TONES[text] && badge(TONES[text], text);
    const linked = index === 0 && valves[place] && link(text, "valves", { valve: valves[place] });
    const className = `${column.is_number ? "number" : ""} ${isMarked ? "wrong" : ""}`;
    return make("td", { className, title: isMarked ? "This figure looks wrong" : "" }, judged || linked || text || "–");
  });
  const linesOf = (/** @type {boolean} */ areReasons) =>
    fields.flatMap(({ column, text }) =>
      column.is_prose && text && column.key.includes("reason") === areReasons ? text.split(" | ") : [],
    );
  const reasons = [...new Set(linesOf(true))];
  const notes = [...new Set(linesOf(false))].filter((line) => !reasons.includes(line));
  const sentences = reasons.map(
    (line) => /** @type {HTMLElement} */ (message(verdict === "fails" ? "error" : "warning", line)),
  );
  if (notes.length) sentences.push(folded(counted(notes.length, "note"), ...notes.map(muted)));
  const under = make("tr", { className: "sentences" }, make("td", { colSpan: figures.length }, box("", ...sentences)));
  return sentences.length ? [make("tr", {}, ...cells), under] : [make("tr", {}, ...cells)];
}

/** @param {Table} table */
function tableOf(table) {
  const heads = table.columns.map((column) =>
    column.is_prose ? null : make("th", { scope: "col", className: column.is_number ? "number" : "" }, column.label),
  );
  const [body, foot] = [make("tbody"), box("")];
  let shown = 0;
  function showMore() {
    const end = Math.min(shown + ROWS_AT_A_TIME, table.rows.length);
    for (; shown < end; shown += 1) body.append(...rowsOf(table, shown));
    const left = counted(table.count - shown, "more row");
    put(
      foot,
      shown < table.rows.length
        ? button(`Show more (${left})`, showMore)
        : shown < table.count && muted(`A download has ${left}.`),
    );
  }
  showMore();
  const whole = make("table", { className: "results" }, make("thead", {}, make("tr", {}, ...heads)), body);
  return box("", make("div", { className: "scroll", tabIndex: 0 }, whole), foot);
}

/** @param {any} candidate @param {Actions} actions */
function card({ rank, name, origin, valve, verdict, blocks }, actions) {
  const heading = make("h2", {}, `${rank}. `, link(name, "valves", { valve }));
  const sheet = button("Data sheet", () => actions.dataSheet?.(rank), { ariaLabel: `Data sheet of ${rank}. ${name}` });
  const head = box("title", heading, box("row", badge(TONES[verdict], verdict), sheet));
  return make("article", { className: `card candidate ${verdict}` }, head, muted(origin), ...render(blocks, actions));
}

/** @param {any} block @param {Actions} actions @returns {HTMLElement} */
function elementOf(block, actions) {
  switch (block.kind) {
    case "heading":
      return make("h2", {}, block.text);
    case "message": {
      const toTheRow =
        block.row && actions.showRow && button(`Show row ${block.row}`, () => actions.showRow?.(block.row));
      return message(block.tone, block.text, toTheRow);
    }
    case "facts": {
      const fact = (/** @type {string[]} */ [label, text]) => box("", make("dt", {}, label), make("dd", {}, text));
      return make("dl", {}, ...block.facts.map(fact));
    }
    case "table":
      return tableOf(block);
    case "chart":
      return chart(block);
    case "copy":
      return copyable(block.caption, block.text);
    case "folded":
      return folded(block.title, ...render(block.blocks, actions));
    case "candidate":
      return card(block, actions);
    default:
      return make("p", {}, block.text);
  }
}

/** Charts that follow each other stand side by side, and so do cards. @param {any[]} blocks @param {Actions} [actions] */
export function render(blocks, actions = {}) {
  /** @type {HTMLElement[]} */
  const elements = [];
  for (const [place, block] of blocks.entries()) {
    const sharesARow = ["chart", "candidate"].includes(block.kind);
    if (sharesARow && blocks[place - 1]?.kind !== block.kind) elements.push(box(`side-by-side ${block.kind}s`));
    if (sharesARow) elements[elements.length - 1].append(elementOf(block, actions));
    else elements.push(elementOf(block, actions));
  }
  return elements;
}

/** Errors and warnings stay in view, and the rest is folded. @param {any[]} messages @param {Actions} [actions] */
export function renderMessages(messages, actions) {
  const MOST_IN_VIEW = 6;
  const inView = messages.filter(({ tone }) => tone !== "note").slice(0, MOST_IN_VIEW);
  const others = messages.filter((said) => !inView.includes(said));
  const summary = counted(others.length, inView.length ? "more message" : "note");
  return [...render(inView, actions), others.length > 0 && folded(summary, ...render(others, actions))];
}
