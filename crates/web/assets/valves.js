// The list of valves, and the one that is chosen.

import { ask, attempt, chart, copyable, entries, facts, field, find, form, make, message } from "./page.js";

/** @typedef {{index: number, name: string, whose: string, class: string, needs_a_look: boolean}} Row */

/** The valve that is shown. It stays so while its fit changes. @type {Row | undefined} */
let chosen;

/** @param {Row} row */
async function showValve(row) {
  const valve = await ask(`valves/${row.index}`);
  chosen = row;
  for (const button of find("list").querySelectorAll("button")) {
    const isChosen = button.value === `${row.index}`;
    Object.assign(button, { ariaCurrent: isChosen ? "true" : null, tabIndex: isChosen ? 0 : -1 });
  }
  find("name").textContent = valve.name;
  find("source").textContent = [valve.whose, valve.source].filter(Boolean).join(" · ");
  const charts = [
    chart(valve.charts[0], "The table, the fit and its errors"),
    chart(valve.charts[1], "The curve over the ideal laws"),
  ];
  find("valve").replaceChildren(
    facts(valve.facts),
    ...valve.warnings.map((/** @type {string} */ text) => message({ level: "warning", text })),
    make("div", { className: "halves" }, ...charts),
    ...(valve.formula
      ? copyable(valve.meaning, valve.formula, "formula")
      : ["An interpolation has no single formula."]),
  );
}

/** @param {Row} row */
function entry(row) {
  const badge = row.needs_a_look ? make("span", { className: "badge warning" }, "needs a look") : "";
  const properties = { value: `${row.index}`, tabIndex: -1, onclick: attempt(() => showValve(row)) };
  return make(
    "button",
    properties,
    make("strong", {}, row.name),
    make("span", { className: "muted" }, [row.whose, row.class].filter(Boolean).join(" · ")),
    badge,
  );
}

/** Lists one more page. @param {number} from @returns {Promise<Row[]>} */
async function list(from) {
  const page = await ask(`valves?${new URLSearchParams({ search: field("search").value, from: `${from}` })}`);
  if (from === 0) find("list").replaceChildren(page.count ? "" : "No valve has this name, maker or series.");
  find("list").append(...page.rows.map(entry));
  const left = page.count - from - page.rows.length;
  Object.assign(find("more"), { hidden: left === 0, textContent: `Show more (${left.toLocaleString("en")} left)` });
  return page.rows;
}

/** @param {boolean} [keepsItsValve] Whether the valves are the same ones, with another fit. */
export async function showValves(keepsItsValve = false) {
  const rows = await list(0);
  const same = keepsItsValve ? chosen : rows.find((row) => row.index === chosen?.index && row.name === chosen.name);
  const row = same ?? rows[0];
  if (row) await showValve(row);
  const first = find("list").querySelector("button");
  if (first && !find("list").querySelector("[aria-current]")) first.tabIndex = 0;
}

find("search").oninput = attempt(() => showValves());
find("more").onclick = attempt(() => list(find("list").childElementCount));
find("list").onkeydown = (event) => {
  const own = /** @type {HTMLElement} */ (event.target);
  const next = { ArrowDown: own.nextElementSibling, ArrowUp: own.previousElementSibling }[event.key];
  if (!(next instanceof HTMLElement)) return;
  event.preventDefault();
  next.focus();
  next.click();
};
form("fitting").onchange = attempt(async () => {
  await ask("fitting", "PUT", entries("fitting"));
  document.dispatchEvent(new Event("refitted"));
});
