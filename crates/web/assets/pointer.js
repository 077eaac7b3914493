// A chart that gives the values under the pointer, or under the arrow keys.

import { box, make } from "./dom.js";

/** @typedef {{label: string, captions: string[], is_dotted: boolean, points: [number[], string[]][]}} Readings */

/** The size of a chart, in the pixels of its readings. */
const [WIDTH, HEIGHT] = [600, 460];
/** A table's point wins over a line that is up to so many pixels nearer. */
const PULL_OF_A_DOT = 8;
const FURTHEST = 60;

/** As an image, a chart can run no script. @param {{svg: string, about: string, readings: Readings[]}} drawn */
export function chart({ svg, about, readings }) {
  const src = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
  const image = make("img", { src, alt: about, onload: () => URL.revokeObjectURL(src) });
  const ring = make("span", { className: "ring", hidden: true });
  const words = make("figcaption", { ariaLive: "polite" });
  const spots = readings
    .toSorted((a, b) => Number(b.is_dotted) - Number(a.is_dotted))
    .flatMap((series) => series.points.map(([at, values]) => ({ series, at, values })));
  let shown = -1;

  /** @param {number} place Among the spots; -1 for none. */
  function show(place) {
    const spot = spots[place];
    shown = place;
    ring.hidden = !spot;
    const values = spot?.values.map((value, axis) => `${spot.series.captions[axis]} ${value}`) ?? [];
    words.textContent = [spot?.series.label, ...values].filter(Boolean).join(" · ");
    if (spot)
      Object.assign(ring.style, { left: `${(100 * spot.at[0]) / WIDTH}%`, top: `${(100 * spot.at[1]) / HEIGHT}%` });
  }

  /** @param {PointerEvent} event */
  function follow(event) {
    const frame = image.getBoundingClientRect();
    const [x, y] = [event.clientX - frame.left, event.clientY - frame.top].map((at) => (at * WIDTH) / frame.width);
    const distances = spots.map(
      ({ series, at }) => Math.hypot(at[0] - x, at[1] - y) - (series.is_dotted ? PULL_OF_A_DOT : 0),
    );
    show(distances.indexOf(distances.reduce((least, distance) => Math.min(least, distance), FURTHEST)));
  }

  /** @param {KeyboardEvent} event */
  function step(event) {
    const by = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
    if (!by) return;
    event.preventDefault();
    show(Math.min(Math.max(shown + by, 0), spots.length - 1));
  }

  const events = { onpointermove: follow, onpointerdown: follow, onpointerleave: () => show(-1), onkeydown: step };
  return make("figure", { className: "chart", tabIndex: 0, ...events }, box("picture", image, ring), words);
}
