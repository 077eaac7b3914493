// The valves ranked for a duty, and the downloads.

import {
  ask,
  attempt,
  chart,
  counted,
  entries,
  facts,
  find,
  form,
  make,
  message,
  request,
  showCommand,
} from "./page.js";

/** The look of each verdict. */
const BADGES = { fits: "good", unchecked: "note", caution: "warning", fails: "error" };

/**
 * @typedef {object} Candidate
 * @property {string} name
 * @property {string} whose
 * @property {string} source
 * @property {keyof typeof BADGES} verdict
 * @property {string[]} reasons
 * @property {string[]} not_checked
 * @property {string} fluid
 * @property {import("./page.js").Form} facts
 * @property {string[]} warnings
 * @property {string} chart
 */

/** @param {Candidate} own @param {number} place */
function card(own, place) {
  const level = own.verdict === "fails" ? "error" : "warning";
  const notes = own.warnings.map((text) => message({ level: "warning", text }));
  const details = make("details", { open: place === 0 }, make("summary", {}, counted(notes.length, "note")), ...notes);
  return make(
    "li",
    { className: "card" },
    make(
      "div",
      { className: "title" },
      make("h2", {}, `${place + 1}. ${own.name}`),
      make("span", { className: `badge ${BADGES[own.verdict]}` }, own.verdict),
    ),
    make("p", { className: "muted" }, [own.whose, own.source].filter(Boolean).join(" · ")),
    ...own.reasons.map((text) => message({ level, text })),
    ...own.not_checked.map((text) => message({ level: "note", text })),
    make("p", { className: "muted" }, `Fluid: ${own.fluid}`),
    facts(own.facts),
    chart(own.chart, `The duty on the curve of ${own.name}`),
    notes.length ? details : "",
  );
}

/** A ranking never outlives the duty or the valves that it was for. */
function clearRanking() {
  find("ranking").replaceChildren();
  find("verdict").textContent = "";
  showCommand("");
}

export async function showRanking() {
  clearRanking();
  if (!form("duty").checkValidity()) return;
  const ranking = await ask("select", "POST", entries("duty"));
  const sentences = [
    ranking.found ? "" : "No valve meets the duty within the wanted travel. These are the nearest.",
    ranking.out_of_range ? `Too small or too large: ${counted(ranking.out_of_range, "valve")}.` : "",
    ranking.skipped
      ? `Not judged: ${counted(ranking.skipped, "valve")}, such as ${ranking.first_skipped.name}: ${ranking.first_skipped.message}.`
      : "",
  ];
  Object.assign(find("verdict"), {
    textContent: sentences.join(" ").trim(),
    className: ranking.found ? "muted" : "message warning",
  });
  find("ranking").replaceChildren(...ranking.candidates.map(card));
  showCommand(ranking.command);
}

/** @param {string} name */
async function download(name) {
  const isOfTheDuty = name.startsWith("data-sheet");
  if (isOfTheDuty && !form("duty").checkValidity())
    throw new Error("A data sheet needs a duty. Type one under Select.");
  const response = await request(`downloads/${name}`, "POST", isOfTheDuty ? entries("duty") : []);
  const bytes = new Uint8Array(await response.arrayBuffer());
  const end = bytes.indexOf("\n".charCodeAt(0));
  const about = JSON.parse(new TextDecoder().decode(bytes.subarray(0, end)));
  const href = URL.createObjectURL(new Blob([bytes.subarray(end + 1)]));
  make("a", { href, download: name }).click();
  URL.revokeObjectURL(href);
  find("left-out").replaceChildren(...about.messages.map(message));
  showCommand(about.command);
}

form("duty").oninput = clearRanking;
form("duty").onsubmit = attempt(showRanking);
for (const button of find("downloads").querySelectorAll("button"))
  button.onclick = attempt(() => download(button.value));
