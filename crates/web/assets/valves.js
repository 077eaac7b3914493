// The list of valves by maker and series, and the one that is chosen.

import { badges, CONCERNS, folded, render } from "./blocks.js";
import { correctPoint, correctValve } from "./correct.js";
import { box, button, counted, labelled, make, message, muted, offer, put, title } from "./dom.js";
import { Form } from "./forms.js";
import { ask, attempt, withQuery } from "./requests.js";
import { change, link, move, place, shared, stay, unlessStale } from "./state.js";

/** @typedef {{key: string, name: string, series: import("./state.js").Series, about: (string | null)[], concerns: string[]}} Row */

const FILTERS = { maker: "Maker", series: "Series", class: "Class", size: "Size", warning: "Warning" };

/** @param {any} valve @param {number} [opening] */
const toTheOriginal = (valve, opening) =>
  valve.is_from_a_chart
    ? link("Show the chart", "chart", { file: valve.file })
    : link(opening === undefined ? "Show its cells" : "Show the cell", "check", {
        file: valve.file,
        valve: valve.key,
        opening,
      });

/** @param {any} valve */
function figures(valve) {
  const row = (/** @type {any} */ point) => {
    const [opening, value, ...others] = point.cells;
    const correct = button(value, () => correctPoint(valve, point), {
      id: `point-${point.opening}`,
      ariaLabel: `Correct ${value} at ${point.at}`,
    });
    const className = `number ${point.finding ? "wrong" : ""} ${point.correction ? "corrected" : ""}`;
    const cell = (/** @type {string | null} */ text) => make("td", { className: "number" }, text ?? "–");
    return make("tr", {}, cell(opening), make("td", { className }, correct), ...others.map(cell));
  };
  const head = make(
    "tr",
    {},
    ...valve.columns.map((/** @type {string} */ label) => make("th", { scope: "col", className: "number" }, label)),
  );
  const table = make(
    "table",
    { id: "figures", className: "results" },
    make("thead", {}, head),
    make("tbody", {}, ...valve.points.map(row)),
  );
  const more = valve.more_points > 0 && muted(`And ${counted(valve.more_points, "more point")}, which Check shows.`);
  return [muted("The table's own figures. Press one to correct it."), box("scroll", table), more];
}

/** @param {any} valve */
function detail(valve) {
  const finding = (/** @type {any} */ { tone, text, point }) =>
    message(
      tone,
      text,
      point &&
        make(
          "span",
          { className: "row" },
          valve.file && toTheOriginal(valve, point.opening),
          button("Correct", () => correctPoint(valve, point)),
        ),
    );
  return [
    make("h2", { id: "name" }, valve.name),
    make("p", { id: "origin", className: "muted" }, valve.origin),
    box(
      "row links",
      link("Its series", "series", { series: valve.series.key }),
      valve.file && toTheOriginal(valve),
      link("Find replacements", "match", { to: valve.name_to_match }),
    ),
    ...render([valve.facts]),
    ...valve.findings.map(finding),
    ...render(valve.blocks),
    ...figures(valve),
    box(
      "row",
      button("Add a point", () => correctPoint(valve), { id: "add-point" }),
      button("Correct the name, size or class", () => correctValve(valve, valve.classes), { id: "correct-valve" }),
    ),
  ];
}

/** @param {[string, number][]} counts @param {(value: string) => string} [words] */
const withCounts = (counts, words = (value) => value) =>
  counts.map(([value, count]) => [value, `${words(value)} (${count.toLocaleString("en")})`]);

/** What each filter offers. @param {any} choices @param {string | undefined} maker @returns {Record<string, string[][]>} */
function offers(choices, maker) {
  const { series } = shared.state;
  return {
    maker: [...new Set(series.flatMap((group) => group.maker ?? []))].map((name) => [name]),
    series: series.filter((group) => !maker || group.maker === maker).map((group) => [group.key, group.title]),
    class: withCounts(choices.class),
    size: withCounts(choices.size),
    warning: [
      ["any", "needs a look"],
      ...withCounts(choices.concern, (concern) => CONCERNS[concern][1]),
      ...withCounts(
        choices.code.filter((/** @type {string[]} */ [code]) => !(code in CONCERNS)),
        (code) => `code ${code}`,
      ),
    ],
  };
}

/** @returns {import("./state.js").Screen} */
export function valvesScreen() {
  const search = make("input", { id: "search", type: "search", placeholder: "Name, maker, series or file" });
  const menus = Object.entries(FILTERS).map(([name, label]) => ({
    name,
    label,
    menu: make("select", { id: `filter-${name}` }),
  }));
  const [list, pages, pane] = [
    make("div", { id: "list" }),
    box("row"),
    make("div", { id: "valve", className: "card" }),
  ];
  const fitting = new Form("fitting", shared.forms.fitting);
  const fittingFold = folded("Fitting, for all valves", fitting.element);

  /** @param {string | undefined} key */
  async function showValve(key) {
    stay({ valve: key });
    const buttons = [...list.querySelectorAll("button")];
    const chosen = buttons.find(({ value }) => value === key);
    for (const entry of buttons)
      Object.assign(entry, { ariaCurrent: entry === chosen ? "true" : null, tabIndex: entry === chosen ? 0 : -1 });
    if (chosen && (chosen.offsetTop < list.scrollTop || chosen.offsetTop > list.scrollTop + list.clientHeight))
      list.scrollTop = chosen.offsetTop - list.clientHeight / 2;
    put(pane, ...(key ? detail(await unlessStale(ask(withQuery("valve", { name: key })))) : []));
  }

  /** @param {Row} row @param {number} position @param {Row[]} rows */
  function entry(row, position, rows) {
    const choose = () => attempt(() => showValve(row.key));
    const about = make("span", { className: "muted" }, row.about.filter(Boolean).join(" · "));
    const startsASeries = rows[position - 1]?.series.key !== row.series.key;
    const control = make(
      "button",
      { id: `valve-${row.key}`, value: row.key, onclick: choose },
      make("strong", {}, row.name),
      about,
      ...badges(row.concerns),
    );
    return startsASeries ? [make("h3", {}, row.series.title), control] : [control];
  }

  /** @param {import("./state.js").Query} query */
  async function update(query) {
    const { state } = shared;
    const page = await ask(withQuery("valves", query));
    /** @type {Row[]} */
    const rows = page.rows;
    if (document.activeElement !== search) search.value = query.search ?? "";
    const offered = offers(page.choices, query.maker);
    for (const { name, menu } of menus) {
      const [choices, chosen] = [offered[name], query[name] ?? ""];
      const isGone = chosen && !choices.some(([value]) => value === chosen);
      offer(
        menu,
        [
          ["", "All"],
          ...choices,
          ...(isGone ? [[chosen, `${name === "series" ? "The last choice" : chosen} (0)`]] : []),
        ],
        chosen,
      );
    }
    const noValves = state.failures
      ? ["No valve could be read or fitted. ", link("Files has the causes.", "files")]
      : ["There is no valve yet. ", link("Load a table under Files.", "files")];
    put(
      list,
      ...rows.flatMap(entry),
      !rows.length && make("p", {}, ...(state.valves ? ["No valve is like this."] : noValves)),
    );
    const turn = (/** @type {number} */ from) => () => move({ from, valve: null });
    const [end, hasPages] = [page.from + rows.length, page.count > rows.length];
    put(
      pages,
      hasPages &&
        button("‹", turn(page.from - page.page), {
          id: "earlier-valves",
          ariaLabel: "Earlier valves",
          disabled: page.from === 0,
        }),
      make(
        "span",
        { id: "found", className: "muted" },
        `${hasPages ? `${page.from + 1} to ${end} of ` : ""}${counted(page.count, "valve")}`,
      ),
      hasPages &&
        button("›", turn(end), { id: "later-valves", ariaLabel: "Later valves", disabled: end === page.count }),
    );
    fitting.fill(state.fitting);
    /** @type {HTMLElement} */ (fittingFold.firstChild).textContent =
      `Fitting, for all valves${state.fitting.length ? ` (${state.fitting.length} set)` : ""}`;
    if (state.fitting.length && state.failures) fittingFold.open = true;
    await showValve((rows.find(({ key }) => key === query.valve) ?? rows[0])?.key);
  }

  search.oninput = () => {
    const typed = search.value;
    stay({ search: typed, from: null });
    attempt(async () => typed === search.value && update(place().query));
  };
  for (const { name, menu } of menus)
    menu.onchange = () => move({ [name]: menu.value, from: null, ...(name === "maker" ? { series: null } : {}) });
  list.onkeydown = (event) => {
    const [buttons, step] = [[...list.querySelectorAll("button")], { ArrowDown: 1, ArrowUp: -1 }[event.key]];
    const next = step && buttons[buttons.indexOf(/** @type {HTMLButtonElement} */ (event.target)) + step];
    if (!next) return;
    event.preventDefault();
    next.focus();
    next.click();
  };
  fitting.keepsEachChange((form) => change("fitting", { form }));
  const filters = box(
    "card",
    box("fields filters", labelled("Search", search), ...menus.map(({ label, menu }) => labelled(label, menu))),
    fittingFold,
  );
  return {
    root: box("stack", title("The valves"), filters, box("browse", box("card list", list, pages), pane)),
    update,
  };
}
