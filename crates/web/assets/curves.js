// The curves of a chart: which are read, what they are called, and where their points lie.

import { Frame, scaleOf, shareOf, swept, valueAt } from "./axes.js";
import { valueIn } from "./state.js";

/** @typedef {import("./page-view.js").Place} Place */
/**
 * @typedef {object} Curve
 * @property {string} name
 * @property {boolean} isPicked
 * @property {Place[]} places Where its points are, after any adjustment.
 * @property {string} [valve] The key of its valve in the catalogue.
 * @property {(stroke: Place[]) => {opening: string, shown?: number, value: string}[]} [adjusted] The points that a stroke sets.
 */

/** No one sets a point more finely with a pointer. */
const DIGITS = 4;

/** @param {any} chart @param {Place[]} places @param {any} read The curve's points as they were read, and as its valve has them. */
function adjustable(chart, places, read) {
  const frame = new Frame(chart.overlay.corners);
  const scale = read?.now && chart.axes.every(Boolean) && scaleOf(frame, chart.axes, places, read.read);
  if (!scale) return { places };
  const { along, factor } = scale;
  const [axis, now] = [chart.axes[along], new Map(/** @type {[number, number][]} */ (read.now))];
  const across = places.map((place) => frame.shares(place)[1 - along]);
  /** @type {number[]} */
  const openings = read.read.map((/** @type {number[]} */ [opening]) => opening);
  const placeOf = (/** @type {number} */ opening, /** @type {number} */ point) => {
    const shares = [across[point], shareOf(axis, (now.get(opening) ?? Number.NaN) / factor)];
    return frame.place(along === 1 ? shares : shares.toReversed());
  };
  const adjusted = (/** @type {Place[]} */ stroke) => {
    const shares = stroke.map((place) => (along === 1 ? frame.shares(place) : frame.shares(place).toReversed()));
    return swept(shares, across).map(([point, share]) => {
      const value = Number(Math.max(factor * valueAt(axis, share), 0).toPrecision(DIGITS));
      return { opening: `${openings[point]}`, shown: now.get(openings[point]), value: `${value}` };
    });
  };
  return { places: openings.map(placeOf).filter((place) => place.every(Number.isFinite)), adjusted };
}

/** On a chart of drop against flow, all lines together are one valve. @param {any} chart */
export const isOneValve = (chart) =>
  chart.valves.length === 1 &&
  chart.lines > 1 &&
  chart.overlay.curves.every((/** @type {string[]} */ [name]) => name !== chart.valves[0]);

/** Each line of a chart, from the one that ends lowest. @param {any} chart @param {any[]} read @param {import("./state.js").Pairs} options @returns {Curve[]} */
export function curvesOf(chart, read, options) {
  const given =
    valueIn(options, "curve-names") === undefined
      ? []
      : options.flatMap(([name, value]) => (name === "curve-names" ? value.split(",") : []));
  return chart.overlay.curves.map((/** @type {[string, Place[]]} */ [printed, places], /** @type {number} */ line) => {
    if (isOneValve(chart)) return { name: printed, isPicked: true, places };
    const [name, isPicked] = [given[line]?.trim() || printed, given[line]?.trim() !== ""];
    const its = isPicked
      ? (read.find((curve) => curve.name === name) ?? read.find((curve) => curve.name.endsWith(`: ${name}`)))
      : undefined;
    return { name, isPicked, valve: its?.valve ?? undefined, ...adjustable(chart, places, its) };
  });
}

/** The option that picks and names them. @param {Curve[]} curves */
export const curveNames = (curves) => ({
  "curve-names": [curves.map(({ name, isPicked }) => (isPicked ? name.replaceAll(",", ".") : "")).join(",")],
});
