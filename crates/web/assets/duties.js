// The duties that the project keeps, each under its tag.

import { box, labelled, make, muted, offer, removeButton } from "./dom.js";
import { attempt } from "./requests.js";
import { change, drafts, shared, valueIn } from "./state.js";

/** @typedef {import("./state.js").Pairs} Pairs */

export const SELECT = "select";
const NEW_DUTY = "new";

/** @param {Pairs} duty */
const tagOf = (duty) => valueIn(duty, "tag") ?? "";

/** The duty that was kept or chosen last. @returns {Pairs | undefined} */
export const keptDuty = () =>
  shared.state.duties.find((duty) => tagOf(duty) === drafts.get("tag")) ?? shared.state.duties[0];

/** @param {Pairs} duty */
export const rememberDuty = (duty) => drafts.set("tag", tagOf(duty));

export function dutyChooser() {
  const menu = make("select", { id: "duties" });
  const chosen = () => shared.state.duties[Number(menu.value)];
  menu.onchange = () => {
    if (chosen()) rememberDuty(chosen());
    drafts.set(SELECT, chosen() ? null : []);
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
  return { element, show };
}
