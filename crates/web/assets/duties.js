// The duties that the project keeps, each under its tag.

import { box, button, closeDialog, labelled, make, muted, offer, openDialog, removeButton } from "./dom.js";
import { ask, attempt } from "./requests.js";
import { change, drafts, shared, valueIn } from "./state.js";

/** @typedef {import("./state.js").Pairs} Pairs */

export const SELECT = "select";
const NEW_DUTY = "new";
/** The draft that holds the kept duty which the form was filled from. */
const STARTED_FROM = "started-from";

/** @param {Pairs} duty */
const tagOf = (duty) => valueIn(duty, "tag") ?? "";

/** The duty that was kept or chosen last. @returns {Pairs | undefined} */
export const keptDuty = () =>
  shared.state.duties.find((duty) => tagOf(duty) === drafts.get("tag")) ?? shared.state.duties[0];

/** @param {Pairs} duty */
export const rememberDuty = (duty) => drafts.set("tag", tagOf(duty));

/** @param {Pairs} duty */
const startFrom = (duty) => drafts.set(STARTED_FROM, duty);

/** Asks before a duty takes the place of one that it was not made from. @param {Pairs} duty @param {(duty: Pairs) => Promise<void>} keep */
export async function keepUnlessTaken(duty, keep) {
  /** @type {{duties: Pairs[]}} */
  const { duties } = await ask("state");
  const rival = duties.find((other) => tagOf(other) === tagOf(duty));
  const isKnown = [duty, drafts.get(STARTED_FROM)].some((known) => JSON.stringify(known) === JSON.stringify(rival));
  if (!rival || isKnown) return keep(duty);
  const choices = box(
    "row",
    make("button", { type: "submit", className: "primary" }, "Replace"),
    button("Keep the other", closeDialog),
  );
  const about = [
    muted(rival.map((field) => field.join(" ")).join("; ")),
    muted("To keep both, give this one another tag."),
  ];
  openDialog(`The project has another duty ${tagOf(duty) || "with no tag"}`, [...about, choices], () => {
    closeDialog();
    attempt(() => keep(duty));
  });
}

export function dutyChooser() {
  const menu = make("select", { id: "duties" });
  const chosen = () => shared.state.duties[Number(menu.value)];
  menu.onchange = () => {
    if (chosen()) rememberDuty(chosen());
    drafts.set(SELECT, chosen() ? null : []);
    startFrom([]);
    attempt(shared.redraw);
  };
  const remove = removeButton("this duty", () => {
    const tag = tagOf(chosen());
    drafts.set(SELECT, null);
    attempt(() => change("remove-duty", { tag }));
  });
  const about = muted("A duty is kept under its tag when it is ranked.");
  const element = box("fields chooser", labelled("Duties of the project", menu), box("", remove), about);

  /** @param {Pairs} shown */
  function show(shown) {
    const { duties } = shared.state;
    const position = shown.length ? duties.findIndex((duty) => tagOf(duty) === tagOf(shown)) : -1;
    const tags = duties.map((duty, place) => [`${place}`, tagOf(duty) || "With no tag"]);
    offer(menu, [...tags, [NEW_DUTY, "A new duty"]], position < 0 ? NEW_DUTY : `${position}`);
    remove.disabled = position < 0;
    element.hidden = duties.length === 0;
  }
  return { element, show, startFrom };
}
