// Calibrating a chart by two clicks on each of its axes.

import { axisThrough, Frame } from "./axes.js";
import { box, button, make, message, muted, put } from "./dom.js";
import { around } from "./page-view.js";

/** @typedef {import("./page-view.js").Place} Place */

const MARKS = ["x axis, left", "x axis, right", "y axis, lower", "y axis, upper"];
/** A mark within so many pixels of the frame's edge is on it. */
const SNAP_PIXELS = 3;
/** Two marks of an axis are at least this share of it apart, or a slip of a pixel would count for much. */
const LEAST_APART = 0.15;
const DIGITS = 6;

/** A number and the unit after it. `1,000` could be either of two numbers, and is none. @param {string} text */
function typed(text) {
  const [, number, unit] = /^\s*([-+]?[\d.,]+(?:e[-+]?\d+)?)\s*(.*?)\s*$/i.exec(text) ?? [];
  const isInDoubt = /^[-+]?[1-9]\d{0,2},\d{3}$/.test(number ?? "");
  return { value: isInDoubt ? Number.NaN : Number(number?.replace(",", ".")), unit: unit ?? "" };
}

export class Calibration {
  /**
   * @param {Frame | undefined} frame The one that was found, if any.
   * @param {import("./page-view.js").PageView} paper
   * @param {{onChange: () => void, onDone: (options: Record<string, string[]> | null) => void}} events
   */
  constructor(frame, paper, { onChange, onDone }) {
    this.found = frame;
    this.paper = paper;
    this.onChange = onChange;
    /** @type {(Place | undefined)[]} */
    this.places = MARKS.map(() => undefined);
    this.next = 0;
    this.values = MARKS.map((mark, place) =>
      make("input", { id: `mark-${place}`, ariaLabel: `Value at the mark on the ${mark}`, placeholder: "its value" }),
    );
    this.pickers = MARKS.map((_, place) => button("", () => this.awaitMark(place)));
    this.logs = ["x", "y"].map((axis) => make("input", { type: "checkbox", id: `is-log-${axis}` }));
    this.givesTheFrame = make("input", { type: "checkbox", id: "gives-the-frame", checked: !frame, disabled: !frame });
    const faults = make("div", { role: "alert" });
    const onsubmit = () => {
      try {
        onDone(this.options());
      } catch (fault) {
        put(faults, message("error", /** @type {Error} */ (fault).message));
      }
    };
    this.element = make(
      "form",
      { id: "calibration", className: "card stack", onsubmit },
      make("h2", {}, "Calibrate the axes"),
      muted(
        "Click two ticks on each axis, far apart, and type their values. A value may have its unit, as in 8 turns or 40 Kv. With the keyboard: the arrow keys move the crosshair, and Enter sets the mark.",
      ),
      ...MARKS.map((_, place) => box("mark", this.pickers[place], this.values[place])),
      ...this.logs.map((log, axis) =>
        make("label", { className: "row" }, log, `The ${"xy"[axis]} axis is logarithmic`),
      ),
      make("label", { className: "row" }, this.givesTheFrame, "The marks are the ends of the axes, and give the frame"),
      faults,
      box(
        "row",
        make("button", { type: "submit", className: "primary" }, "Read the chart"),
        button("Cancel", () => onDone(null)),
      ),
    );
    this.label();
  }

  label() {
    for (const [place, picker] of this.pickers.entries()) {
      picker.textContent = `${place + 1}. ${MARKS[place]}${this.places[place] ? " ✓" : ""}`;
      picker.ariaPressed = `${place === this.next}`;
    }
  }

  /** @param {number} mark */
  awaitMark(mark) {
    this.next = mark;
    this.label();
    this.paper.svg.focus();
  }

  /** @param {Place} place */
  setMark(place) {
    if (this.next < 0) return;
    this.places[this.next] = place;
    this.next = this.places.indexOf(undefined);
    this.label();
    this.onChange();
    if (this.next < 0) this.values.find((input) => !input.value)?.focus({ preventScroll: true });
  }

  /** The options that the marks come to. */
  options() {
    if (this.places.includes(undefined))
      throw new Error(`Click the mark on the ${MARKS[this.places.indexOf(undefined)]}.`);
    const places = /** @type {Place[]} */ (this.places);
    const [[left, , right], [, top, , bottom]] = [around(places.slice(0, 2), 0), around(places.slice(2), 0)];
    const edges = this.givesTheFrame.checked ? [left, top, right, bottom].map((edge) => Number(edge.toFixed(2))) : null;
    const frame = edges ? Frame.upright(edges) : /** @type {Frame} */ (this.found);
    /** @type {Record<string, string[]>} */
    const options = edges ? { frame: [edges.join(",")], chart: [] } : {};
    for (const input of this.values) input.ariaInvalid = Number.isFinite(typed(input.value).value) ? null : "true";
    if (this.values.some((input) => input.ariaInvalid))
      throw new Error("Each mark needs a number, with no mark between its thousands.");
    for (const [axis, name] of ["x", "y"].entries()) {
      const snapped = (/** @type {number} */ share) =>
        [0, 1].find((edge) => Math.abs(share - edge) * frame.length(axis) <= SNAP_PIXELS * this.paper.pixel()) ?? share;
      const shares = places.slice(2 * axis, 2 * axis + 2).map((place) => snapped(frame.shares(place)[axis]));
      const given = this.values.slice(2 * axis, 2 * axis + 2).map((input) => typed(input.value));
      const [values, isLog] = [given.map(({ value }) => value), this.logs[axis].checked];
      if (!(Math.abs(shares[1] - shares[0]) >= LEAST_APART) || values[0] === values[1])
        throw new Error(`The two marks of the ${name} axis have to be further apart, with different values.`);
      if (isLog && Math.min(...values) <= 0)
        throw new Error(`The values of a logarithmic ${name} axis are above zero.`);
      const { from, to } = axisThrough(shares, values, isLog);
      const [low, high] = [from, to].map((end) => Number(end.toPrecision(DIGITS)));
      options[`${name}-axis`] = [`${low}..${high}${given[1].unit || given[0].unit}`];
      options[`log-${name}`] = isLog ? ["true"] : [];
    }
    return options;
  }
}
