// Between places on a page and the values of a chart's axes.

/** @typedef {import("./page-view.js").Place} Place */
/** @typedef {{from: number, to: number, log: boolean}} Axis Its values at the two edges of the frame. */

/** A chart's frame, which may be tilted. A share runs from 0 at its left or lower edge to 1 at the other. */
export class Frame {
  /** @param {Place[]} corners Clockwise from the top left. */
  constructor([topLeft, , bottomRight, bottomLeft]) {
    this.origin = bottomLeft;
    this.sides = [bottomRight, topLeft].map((end) => end.map((at, axis) => at - bottomLeft[axis]));
  }

  /** @param {number[]} edges */
  static upright([left, top, right, bottom]) {
    return new Frame([
      [left, top],
      [right, top],
      [right, bottom],
      [left, bottom],
    ]);
  }

  /** @param {number} axis */
  length(axis) {
    return Math.hypot(...this.sides[axis]);
  }

  /** @param {Place} place */
  shares(place) {
    const [x, y] = place.map((at, axis) => at - this.origin[axis]);
    return this.sides.map(([across, down], axis) => (x * across + y * down) / this.length(axis) ** 2);
  }

  /** @param {number[]} shares */
  place([across, up]) {
    return this.origin.map((at, axis) => at + across * this.sides[0][axis] + up * this.sides[1][axis]);
  }
}

/** @param {Axis} axis @param {number} share */
export const valueAt = ({ from, to, log }, share) => (log ? from * (to / from) ** share : from + (to - from) * share);

/** @param {Axis} axis @param {number} value */
export const shareOf = ({ from, to, log }, value) =>
  log ? Math.log(value / from) / Math.log(to / from) : (value - from) / (to - from);

/** The axis that has two values at two shares. @param {number[]} shares @param {number[]} values @param {boolean} log @returns {Axis} */
export function axisThrough([first, second], [from, to], log) {
  const atEdge = (/** @type {number} */ edge) => valueAt({ from, to, log }, (edge - first) / (second - first));
  return { from: atEdge(0), to: atEdge(1), log };
}

/**
 * Which axis a curve's values are read along, and how many of them one unit of it is. There is none if they were
 * worked out, as from ζ or from a flow and a drop.
 * @param {Frame} frame @param {Axis[]} axes @param {Place[]} places @param {number[][]} points Openings and values.
 */
export function scaleOf(frame, axes, places, points) {
  /** A point's value is rounded to its uncertainty, and so is off its place by up to this share of the largest. */
  const ROUNDING = 0.01;
  const values = points.map(([, value]) => value);
  const largest = values.indexOf(Math.max(...values));
  for (const along of places.length === points.length ? [1, 0] : []) {
    const readings = places.map((place) => valueAt(axes[along], frame.shares(place)[along]));
    const factor = values[largest] / readings[largest];
    if (readings.every((reading, point) => Math.abs(reading * factor - values[point]) <= ROUNDING * values[largest]))
      return { along, factor };
  }
  return null;
}

/**
 * Where a stroke puts the points that it passes; a click passes the nearest.
 * @param {number[][]} stroke Its shares across and along. @param {number[]} across The share of each point.
 * @returns {[number, number][]} The position of each point that is moved, and its new share along.
 */
export function swept(stroke, across) {
  const sorted = stroke.toSorted(([a], [b]) => a - b);
  const [first, last] = [sorted[0], sorted[sorted.length - 1]];
  const passed = [...across.keys()].filter((point) => first[0] <= across[point] && across[point] <= last[0]);
  if (passed.length < 2) {
    const distances = across.map((share) => Math.abs(share - stroke[0][0]));
    return [[distances.indexOf(Math.min(...distances)), stroke[stroke.length - 1][1]]];
  }
  return passed.map((point) => {
    const after = sorted.find(([share]) => share >= across[point]) ?? last;
    const before = sorted.findLast(([share]) => share <= across[point]) ?? first;
    const part = after[0] > before[0] ? (across[point] - before[0]) / (after[0] - before[0]) : 0;
    return [point, before[1] + part * (after[1] - before[1])];
  });
}
