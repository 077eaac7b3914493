// The sheet with each cell coloured by its use, and the corrections to its reading.

import { ask, attempt, counted, entries, field, fill, find, form, make, message, showCommand } from "./page.js";

/** @typedef {import("./page.js").Form} Form */
/** @typedef {{row: number, column: number, letter: string, text: string, use: string, detail: string}} Cell */
/** @typedef {{cells: string, detail: string}} Place */
/** @typedef {{source: string, format: string, cells: Cell[], not_shown: number, passed_over: Place[]}} Sheet */

const ROLES = {
  "name-column": "Names",
  "opening-column": "Openings",
  "value-column": "Kv or Cv",
  "ignore-column": "Ignore",
};
/** Only one column can have each of these roles. */
const SINGLE = ["name-column", "opening-column"];

/** The corrections to the file that is shown. @type {Form} */
let corrections = [];

/** @param {Form} changed */
const correct = (changed) =>
  ask(`files/${field("file").value}`, "PUT", changed).then(() => document.dispatchEvent(new Event("changed")));

/** @param {string} letter @param {Cell[]} cells */
function columnHead(letter, cells) {
  const role = cells.findLast((cell) => cell.use !== "passed-over" && !["header", "title"].includes(cell.detail));
  const choices = Object.entries(ROLES).map(([flag, words]) => new Option(words, flag));
  const menu = make(
    "select",
    { id: `role-${letter}`, ariaLabel: `Role of column ${letter}` },
    new Option(role?.detail ?? "not used", ""),
    ...choices,
  );
  menu.value = corrections.find(([flag, own]) => flag in ROLES && own === letter)?.[0] ?? "";
  menu.onchange = attempt(() => {
    const isReplaced = (/** @type {Form[0]} */ [flag, own]) =>
      (flag in ROLES && own === letter) || (flag === menu.value && SINGLE.includes(flag));
    const kept = corrections.filter((own) => !isReplaced(own));
    return correct(menu.value ? [...kept, [menu.value, letter]] : kept);
  });
  return make("th", { scope: "col" }, letter, menu);
}

/** @param {string} row */
function rowHead(row) {
  const isHeader = corrections.some(([flag, own]) => flag === "header-row" && own === row);
  const others = corrections.filter(([flag]) => flag !== "header-row");
  const onclick = attempt(() => correct(isHeader ? others : [...others, ["header-row", row]]));
  const button = make(
    "button",
    { id: `row-${row}`, type: "button", onclick, ariaLabel: `Row ${row} is the header`, ariaPressed: `${isHeader}` },
    row,
  );
  return make("th", { scope: "row" }, button);
}

/** @param {Cell | undefined} cell */
function cellOf(cell) {
  const className = cell?.detail === "opening" ? "used opening" : cell?.use;
  return cell ? make("td", { className, title: `${cell.text} (${cell.detail})` }, cell.text) : make("td", {});
}

/** @param {Sheet} sheet */
function sheetOf(sheet) {
  const columns = [...Map.groupBy(sheet.cells, (cell) => cell.column)].sort((a, b) => a[0] - b[0]);
  const head = make(
    "tr",
    {},
    make("td", {}, "Header row"),
    ...columns.map(([, cells]) => columnHead(cells[0].letter, cells)),
  );
  const rows = [...Map.groupBy(sheet.cells, (cell) => cell.row)].map(([row, cells]) =>
    make(
      "tr",
      {},
      rowHead(`${row}`),
      ...columns.map(([column]) => cellOf(cells.find((cell) => cell.column === column))),
    ),
  );
  const rest = sheet.not_shown ? ` ${counted(sheet.not_shown, "more cell")} not shown.` : "";
  const lost = sheet.passed_over.map((place) => place.cells).join(", ");
  return make(
    "div",
    {},
    make("div", { className: "sheet card" }, make("table", {}, make("thead", {}, head), make("tbody", {}, ...rows))),
    make("p", { className: "muted" }, `${sheet.source}: ${sheet.format}.${rest}${lost && ` Passed over: ${lost}.`}`),
  );
}

export async function showReading() {
  const [id, focused] = [field("file").value, document.activeElement?.id];
  const reading = await ask(`files/${id}`);
  corrections = reading.form;
  fill("reading", corrections);
  for (const name of ["layout", "coefficient", "opening-unit"]) {
    const options = [.../** @type {HTMLSelectElement} */ (form("reading").elements.namedItem(name)).options];
    const found = options.find((own) => own.value === reading[name]);
    options[0].text = corrections.some(([flag]) => flag === name)
      ? "Automatic"
      : found
        ? `${found.text} (found)`
        : "Not known";
  }
  find("undo").hidden = corrections.length === 0;
  const names = reading.valves.join(", ") + (reading.count > reading.valves.length ? ", …" : "");
  const save = make("a", { href: `files/${id}/content`, download: reading.name }, `Save ${reading.name}`);
  find("outcome").replaceChildren(make("strong", {}, counted(reading.count, "valve")), names && `: ${names}`);
  find("said").replaceChildren(...reading.messages.map(message));
  find("sheets").replaceChildren(
    ...reading.sheets.map(sheetOf),
    reading.is_upload && reading.name.startsWith("pasted") ? save : "",
  );
  showCommand(reading.command);
  if (focused) document.getElementById(focused)?.focus();
}

form("reading").onchange = attempt(async (event) => {
  if (event.target === find("file")) return showReading();
  const own = entries("reading");
  return correct([...corrections.filter(([flag]) => own.every(([name]) => name !== flag)), ...own]);
});
find("undo").onclick = attempt(() => correct([]));
