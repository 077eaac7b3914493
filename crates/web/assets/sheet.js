// A sheet's cells, each coloured by its use.

import { correctPoint, figureOf } from "./correct.js";
import { box, button, make, muted, offer } from "./dom.js";
import { move, valueIn, withValues } from "./state.js";

/** @typedef {import("./state.js").Pairs} Pairs */
/**
 * @typedef {object} Cell
 * @property {number} row
 * @property {number} column
 * @property {string} letter
 * @property {string} text
 * @property {string} use
 * @property {string} detail
 * @property {(import("./correct.js").Valve & {point: import("./correct.js").Point}) | null} of The valve's point that it holds.
 */
/** @typedef {(change: (pairs: Pairs) => Pairs) => void} Edit It changes the options of this sheet alone. */

const ROLES = {
  "name-column": "Names",
  "opening-column": "Openings",
  "value-column": "Kv or Cv",
  "ignore-column": "Ignore",
};
/** Only one column can have each of these roles. */
const SINGLE = ["name-column", "opening-column"];
const LEGEND = {
  used: "value",
  opening: "opening",
  label: "name or header",
  attribute: "kept as text",
  "passed-over": "passed over",
  wrong: "looks wrong",
  corrected: "corrected",
};

/** @param {number} row @param {number} column */
export const cellId = (row, column) => `cell-${row}-${column}`;

/** @param {Cell[]} cells Those of one column. @param {Pairs} options @param {Edit} edit */
function columnHead(cells, options, edit) {
  const { letter } = cells[0];
  const found = cells.findLast((cell) => cell.use !== "passed-over" && !["header", "title"].includes(cell.detail));
  const isItsRole = (/** @type {Pairs[0]} */ [option, column]) => option in ROLES && column === letter;
  const menu = make("select", { id: `role-${letter}`, ariaLabel: `Role of column ${letter}` });
  offer(menu, [["", found?.detail ?? "not used"], ...Object.entries(ROLES)], options.find(isItsRole)?.[0] ?? "");
  menu.onchange = () => {
    const role = menu.value;
    const others = (/** @type {Pairs} */ pairs) =>
      pairs.filter((pair) => !isItsRole(pair) && !(pair[0] === role && SINGLE.includes(role)));
    edit((pairs) => (role ? [...others(pairs), [role, letter]] : others(pairs)));
  };
  return make("th", { scope: "col" }, letter, menu);
}

/** @param {number} row @param {Pairs} options @param {Edit} edit */
function rowHead(row, options, edit) {
  const isHeader = valueIn(options, "header-row") === `${row}`;
  const toggle = () => edit((pairs) => withValues(pairs, { "header-row": isHeader ? [] : [`${row}`] }));
  return make(
    "th",
    { scope: "row" },
    button(`${row}`, toggle, {
      id: `row-${row}`,
      tabIndex: -1,
      ariaLabel: `Row ${row} is the header`,
      ariaPressed: `${isHeader}`,
    }),
  );
}

/** @param {Cell | undefined} cell */
function cellOf(cell) {
  if (!cell) return make("td");
  const { of, row, column } = cell;
  const marks = [
    cell.detail === "opening" && "opening",
    of?.point.finding && "wrong",
    of?.point.correction && "corrected",
  ];
  const about = of?.point.finding ?? of?.point.correction ?? (of ? `${of.name} at ${of.point.at}` : cell.detail);
  const properties = { className: [cell.use, ...marks].filter(Boolean).join(" "), title: `${cell.text} (${about})` };
  if (!of) return make("td", { ...properties, id: cellId(row, column), tabIndex: -1 }, cell.text);
  const now = of.point.value === null ? "left out" : figureOf(of, of.point.value);
  const text = of.point.correction ? `${cell.text} → ${now}` : cell.text;
  return make(
    "td",
    properties,
    button(text, () => correctPoint(of, of.point), { id: cellId(row, column), tabIndex: -1 }),
  );
}

/** The arrow keys go from button to button, so that Tab can pass the whole sheet. @param {KeyboardEvent} event */
function walk(event) {
  const way = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] }[event.key];
  const cell = /** @type {HTMLElement} */ (event.target).closest("tbody td, tbody th");
  if (!way || !(cell instanceof HTMLTableCellElement)) return;
  const rows = /** @type {HTMLTableElement} */ (cell.closest("table")).rows;
  let [row, column] = [/** @type {HTMLTableRowElement} */ (cell.parentElement).rowIndex, cell.cellIndex];
  do [row, column] = [row + way[0], column + way[1]];
  while (rows[row]?.cells[column] && !rows[row].cells[column].querySelector("button"));
  rows[row]?.cells[column]?.querySelector("button")?.focus();
  event.preventDefault();
}

/** @param {"row" | "column"} what @param {{first: number, step: number, last: number}} shown @param {number} least @param {HTMLElement} [between] */
function pager(what, { first, step, last }, least, between) {
  const to = (/** @type {number} */ start) => () =>
    move({ [what]: Math.max(start, least), valve: null, opening: null });
  const back = button(`Earlier ${what}s`, to(first - step), { id: `earlier-${what}s`, disabled: first <= least });
  const on = button(`Later ${what}s`, to(first + step), { id: `later-${what}s`, disabled: first + step > last });
  return (first > least || first + step <= last) && box("row", back, between, on);
}

/** @param {any} view @param {Edit} edit */
export function sheetOf(view, edit) {
  const [cells, options] = [/** @type {Cell[]} */ (view.cells), view.of_the_sheet.form];
  const columns = [...Map.groupBy(cells, (cell) => cell.column)].sort(([a], [b]) => a - b);
  const head = make(
    "tr",
    {},
    make("td", {}, "Header row"),
    ...columns.map(([, ofColumn]) => columnHead(ofColumn, options, edit)),
  );
  const rows = [...Map.groupBy(cells, (cell) => cell.row)].map(([row, ofRow]) =>
    make(
      "tr",
      {},
      rowHead(row, options, edit),
      ...columns.map(([column]) => cellOf(ofRow.find((cell) => cell.column === column))),
    ),
  );
  rows[0]?.querySelector("button")?.removeAttribute("tabindex");
  const goTo = make("input", { id: "first-row", type: "number", min: 1, max: view.rows.last, value: view.rows.first });
  goTo.onchange = () =>
    move({ row: Math.min(Math.max(Math.round(Number(goTo.value)), 1), view.rows.last), valve: null, opening: null });
  const where = make("label", { className: "row" }, "From row", goTo, `of ${view.rows.last.toLocaleString("en")}`);
  return [
    make(
      "p",
      { className: "legend" },
      ...Object.entries(LEGEND).map(([className, text]) => make("span", { className }, text)),
    ),
    muted("Set a column's role above it. Press a row's number to make it the header, and a figure to correct it."),
    make(
      "div",
      { id: "cells", className: "sheet card", onkeydown: walk },
      make("table", {}, make("thead", {}, head), make("tbody", {}, ...rows)),
    ),
    box("row", pager("row", view.rows, 1, where), pager("column", view.columns, 0)),
  ];
}
