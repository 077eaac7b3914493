// The dialogs in which a valve is corrected.

import { box, button, closeDialog, labelled, make, message, muted, offer, openDialog, put } from "./dom.js";
import { inWords } from "./forms.js";
import { attempt, Refusal } from "./requests.js";
import { change, shared } from "./state.js";

/** @typedef {{opening: number, was: number, value: number | null, reason: string}} Offered */
/**
 * @typedef {object} Point
 * @property {number} opening
 * @property {string} at
 * @property {number | null} value
 * @property {string | null} finding
 * @property {string | null} correction
 * @property {Offered[] | null} offer
 */
/** @typedef {{symbol: string | null, caption: string | null, conversions: string[]}} Units */
/** @typedef {{key: string, name: string, units: Units}} Valve */

/** A value that was worked out has more digits than are of use. */
const MOST_DIGITS = 8;

/** A value, with its unit if that is not its cell's. @param {Valve} valve @param {number} value */
export const figureOf = ({ units }, value) =>
  units.conversions.length ? `${units.symbol ?? ""} ${Number(value.toPrecision(MOST_DIGITS))}`.trim() : `${value}`;

/** @param {string} name @param {unknown} [value] */
const input = (name, value) => make("input", { name, value: `${value ?? ""}` });

/** @param {string} name @param {string} text @param {boolean} [checked] */
function tick(name, text, checked = false) {
  const control = make("input", { type: "checkbox", name, checked });
  return { control, element: make("label", { className: "row" }, control, text) };
}

/** @param {string} heading @param {Valve} valve @param {import("./dom.js").Child[]} fields @param {() => object} wanted @param {string} [why] */
function openCorrection(heading, valve, fields, wanted, why) {
  const [reason, faults] = [input("reason", why), make("div", { role: "alert" })];
  // The page may follow a change from elsewhere while the dialog goes on showing the old figure.
  const { revision } = shared.state;
  const choices = box(
    "row",
    make("button", { type: "submit", className: "primary" }, "Correct"),
    button("Cancel", closeDialog),
  );
  const save = async () => {
    try {
      await change("correct", { revision, valve: valve.key, reason: reason.value, ...wanted() });
      closeDialog();
    } catch (fault) {
      if (!(fault instanceof Refusal) || fault.isStale) {
        closeDialog();
        throw fault;
      }
      put(faults, message("error", fault.message));
      for (const control of form.querySelectorAll("input")) {
        control.ariaInvalid = fault.fields.includes(control.name) ? "true" : null;
        if (control.ariaInvalid) control.focus();
      }
    }
  };
  const kept = muted("The maker's file is not changed. The correction is kept in the project, with its reason.");
  const form = openDialog(heading, [...fields, labelled("Reason", reason), kept, faults, choices], () =>
    attempt(async () => form.closest("dialog")?.open && save()),
  );
}

/** @param {Valve} valve @param {Point} [point] Without it, one is added. */
export function correctPoint(valve, point) {
  const offered = point?.offer?.find(({ opening }) => opening === point.opening);
  const neighbour = point?.offer?.find((other) => other !== offered);
  const [opening, value] = [input("opening"), input("value", offered?.value ?? point?.value)];
  const leaveOut = tick("leave-out", "Leave the point out", offered?.value === null);
  const both =
    neighbour && tick("both", `Also set ${neighbour.was} at ${neighbour.opening} to ${neighbour.value}`, true);
  value.oninput = () => Object.assign(leaveOut.control, { checked: false });
  const { caption, conversions } = valve.units;
  const conversion = `Give the figures as they are after reading, and not as the cells have them: ${conversions.join("; ")}.`;
  const fields = [
    point?.finding && message("error", point.finding),
    point?.correction && message("note", point.correction),
    conversions.length > 0 && message("warning", conversion),
    point
      ? point.value !== null && make("p", {}, `It is now ${figureOf(valve, point.value)}.`)
      : labelled("Opening, in the table's unit", opening),
    offered && muted("What is filled in is an estimate. Check it against the maker's sheet."),
    labelled(caption ? `Right value, as ${caption}` : "Right value, in the table's unit", value),
    point && leaveOut.element,
    both?.element,
  ];
  const wanted = () => ({
    points: [
      {
        opening: point ? `${point.opening}` : opening.value,
        shown: point?.value,
        value: leaveOut.control.checked ? null : value.value,
      },
      ...(neighbour && both?.control.checked
        ? [{ opening: `${neighbour.opening}`, shown: neighbour.was, value: `${neighbour.value}` }]
        : []),
    ],
  });
  openCorrection(
    point ? `${valve.name} at ${point.at}` : `A new point of ${valve.name}`,
    valve,
    fields,
    wanted,
    offered?.reason,
  );
}

/** @param {Valve} valve @param {string[]} classes */
export function correctValve(valve, classes) {
  const [rename, size, kind] = [input("rename"), input("size"), make("select", { name: "class" })];
  const leaveOut = tick("leave-out", "Leave the valve out of the catalogue");
  offer(kind, [["", "–"], ...classes.map((name) => [name, inWords(name)])], "");
  const fields = [
    muted("What is left empty stays as it is."),
    labelled("Name", rename),
    labelled("Size, such as DN50 or 2in", size),
    labelled("Class", kind),
    leaveOut.element,
  ];
  openCorrection(valve.name, valve, fields, () => ({
    rename: rename.value,
    size: size.value,
    class: kind.value,
    leaves_out: leaveOut.control.checked,
  }));
}
