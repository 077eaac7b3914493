// How a file was read, one sheet at a time, and the options that correct that.

import { renderMessages } from "./blocks.js";
import { box, button, counted, draw, find, labelled, make, message, muted, offer, put, title } from "./dom.js";
import { isAPicture } from "./files.js";
import { Form, inWords } from "./forms.js";
import { around, PageView } from "./page-view.js";
import { ask, attempt, withQuery } from "./requests.js";
import { cellId, sheetOf } from "./sheet.js";
import { change, link, move, shared, stay } from "./state.js";

/** @typedef {{row: number, column: number, page: number, edges: number[], use: string}} Printed */

const AT_THE_START = { row: null, column: null, valve: null, opening: null, page: null };

/** @param {string[]} words What reading found, in each table. */
function asFound(words) {
  const known = words.map((word) => (word === "unknown" ? "not known" : inWords(word)));
  if (known.length > 1) return `Differs: ${known.join(", ")}`;
  return words.length && words[0] !== "unknown" ? `${known[0]} (found)` : "Not known";
}

/** @param {any} view */
function outcome(view) {
  const named = view.valves
    .flatMap((/** @type {any} */ { key, name }) => [", ", link(name, "valves", { valve: key })])
    .slice(1);
  const toTheCell = (/** @type {any} */ { valve, opening, at }) =>
    button(`${valve.name} at ${at}`, () => move({ ...AT_THE_START, valve: valve.key, opening }));
  return [
    make(
      "p",
      { id: "outcome", role: "status" },
      make("strong", {}, counted(view.count, "valve")),
      view.count > 0 && ": ",
      ...named,
      view.count > view.valves.length && ", …",
    ),
    view.wrong_figures.length > 0 &&
      message("error row", "Figures that look wrong:", ...view.wrong_figures.map(toTheCell)),
    ...renderMessages(view.messages, { showRow: (row) => move({ ...AT_THE_START, row: Math.max(row - 2, 1) }) }),
  ];
}

/** Draws the use of each cell over its page. @param {PageView} paper @param {string} file @param {any} view @param {import("./state.js").Query} query */
async function printedPage(paper, file, view, query) {
  const all = /** @type {Printed[]} */ (view.printed);
  const pages = [...new Set(all.map(({ page }) => page))];
  const ofTheFocus = all.find(({ row }) => row === view.focused?.[0])?.page;
  const page = pages.find((number) => `${number}` === query.page) ?? ofTheFocus ?? pages[0];
  const cells = all.filter((cell) => cell.page === page);
  await paper.load(file, page);
  const shade = (/** @type {Printed} */ { row, column, edges: [left, top, right, bottom], use }) => {
    const cell = view.cells.find((/** @type {Printed} */ other) => other.row === row && other.column === column);
    const marks = `${use} ${cell?.detail === "opening" ? "opening" : ""} ${cell?.of?.point.finding ? "wrong" : ""}`;
    const area = { x: left - 1, y: top - 0.5, width: right - left + 2, height: bottom - top + 1 };
    const rectangle = draw("rect", { ...area, class: marks }, draw("title", {}, `Row ${row}: ${cell?.detail ?? use}`));
    rectangle.onclick = () => find(cellId(row, column))?.focus();
    return rectangle;
  };
  put(paper.layer, ...cells.map(shade));
  const corners = cells.flatMap(({ edges }) => [edges.slice(0, 2), edges.slice(2)]);
  paper.crop(query.enlarged ? around(corners, 0.08) : undefined);
  const toPage = (/** @type {number} */ number) =>
    button(`Page ${number}`, () => move({ page: number }), { disabled: number === page });
  const zoom = button(
    query.enlarged ? "Whole page" : "Enlarge the table",
    () => move({ enlarged: query.enlarged ? null : 1 }),
    { id: "enlarge" },
  );
  return [box("row", ...pages.map(toPage), zoom), paper.element];
}

/** @returns {import("./state.js").Screen} */
export function checkScreen() {
  const [files, sheets, scope] = ["file", "sheet", "scope"].map((id) => make("select", { id }));
  const form = new Form("reading", shared.forms.reading);
  const paper = new PageView("printed", "The page, with the use of each cell");
  const [ofSheets, toCharts] = [
    [labelled("Sheet or table", sheets), labelled("The options below hold for", scope)],
    box(""),
  ];
  const [said, cells, printed, nothing] = [make("div", { id: "said" }), box("cells"), box("printed"), box("")];
  const choosers = box("card", box("fields", labelled("File", files), ...ofSheets, toCharts), form.element);
  /** @type {any} */
  let view;
  let file = "";
  /** Whether the form shows the options of the sheet, and not those of the whole file. */
  let isOfTheSheet = false;

  /** @type {import("./sheet.js").Edit} */
  const editTheSheet = (edited) => {
    const [of, source] = [file, view.source];
    attempt(async () => {
      if (of !== file || source !== view.source) return;
      await change("reading", { file, sheet: view.sheet, form: edited(view.of_the_sheet.form) }).catch(
        async (fault) => {
          await shared.redraw();
          throw fault;
        },
      );
    });
  };

  /** @param {string[][]} pairs */
  const settingsInWords = (pairs) =>
    pairs.map(([name, value]) => `${form.controls.get(name)?.field.label} ${inWords(value)}`).join("; ");

  /** A warning for each sheet that has another value of its own for an option of the whole file. */
  function exceptions() {
    const forAll = new Map(view.of_the_file.form);
    return view.of_each_sheet.map((/** @type {[string, string[][]]} */ [name, own]) => {
      const others = own.filter(([option, value]) => forAll.has(option) && forAll.get(option) !== value);
      return others.length > 0 && message("warning", `The sheet ${name} keeps its own: ${settingsInWords(others)}.`);
    });
  }

  /** @param {import("./state.js").Query} query */
  async function update(query) {
    const names = shared.state.files.filter((name) => !isAPicture(name));
    const isThere = names.includes(query.file ?? "");
    file = isThere ? (query.file ?? "") : names[0];
    choosers.hidden = !file;
    put(nothing, !file && make("p", {}, "There is no table yet. ", link("Load one under Files.", "files")));
    if (!file) return [said, cells, printed].map((part) => put(part));
    const { sheet, row, column, valve, opening } = isThere ? query : /** @type {import("./state.js").Query} */ ({});
    view = await ask(withQuery("check", { file, sheet, row, column, valve, opening }));
    stay({ file, sheet: view.source });
    offer(
      files,
      names.map((name) => [name]),
      file,
    );
    offer(sheets, view.sheets, view.source);
    offer(
      scope,
      [
        ["sheet", "This sheet alone"],
        ["file", "Every sheet of the file"],
      ],
      query.scope ?? "sheet",
    );
    for (const field of ofSheets) field.hidden = view.sheet === null;
    put(toCharts, /\.pdf$/i.test(file) && link("Read a chart of this file", "chart", { file }));

    isOfTheSheet = view.sheet !== null && scope.value === "sheet";
    const options = isOfTheSheet ? view.of_the_sheet : view.of_the_file;
    form.fill(options.form);
    for (const [name, words] of Object.entries(options.found)) form.describeDefault(name, asFound(words));
    for (const [name] of options.form) form.describeDefault(name, "–");
    const inherited = isOfTheSheet ? view.of_the_file.form : [];
    for (const [name, value] of inherited) form.describeDefault(name, `${inWords(value)} (set for every sheet)`);
    const inherits = inherited.length > 0 && muted(`Set for every sheet: ${settingsInWords(inherited)}.`);
    put(said, inherits, ...(isOfTheSheet ? [] : exceptions()), ...outcome(view));
    put(cells, ...(view.format ? [...sheetOf(view, editTheSheet), muted(`${view.source}: ${view.format}`)] : []));
    put(printed, ...(view.printed.length ? await printedPage(paper, file, view, query) : []));
    // The cell is gone to once. After that the sheet stays where it is.
    stay({ valve: null, opening: null, row: view.rows.first, column: view.columns.first });
    const cell = view.focused && find(cellId(view.focused[0], view.focused[1]));
    cell?.classList.add("sought");
    cell?.focus();
    cell?.scrollIntoView({ block: "center", inline: "center" });
  }

  files.onchange = () => move({ ...AT_THE_START, file: files.value, sheet: null, scope: null });
  sheets.onchange = () => move({ ...AT_THE_START, sheet: sheets.value });
  scope.onchange = () => move({ scope: scope.value });
  form.keepsEachChange((pairs) => change("reading", { file, sheet: isOfTheSheet ? view.sheet : null, form: pairs }));
  return {
    root: box("stack", title("Check how it was read"), nothing, choosers, said, box("beside", printed, cells)),
    update,
  };
}
