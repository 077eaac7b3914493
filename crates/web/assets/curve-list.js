// The list in which a chart's curves are picked and named. Its lines stay, so that typing can go on while it changes.

import { button, make, put } from "./dom.js";
import { address } from "./state.js";

/** @typedef {import("./curves.js").Curve} Curve */
/** @typedef {{onChange: (line: number, changed: Partial<Curve>) => void, onAdjust: (line: number) => void}} Events */

/** As many as style.css has. */
const COLOURS = 6;

/** @param {number} line */
export const colourOf = (line) => `colour-${line % COLOURS}`;

/** @param {number} line @param {Events} events */
function rowOf(line, { onChange, onAdjust }) {
  const picked = make("input", { type: "checkbox", id: `pick-${line}`, ariaLabel: `Read curve ${line + 1}` });
  const named = make("input", { id: `curve-${line}`, ariaLabel: `Name of curve ${line + 1}` });
  const toggle = button("Adjust", () => onAdjust(line), {
    id: `adjust-${line}`,
    ariaLabel: `Adjust curve ${line + 1}`,
  });
  const toValve = make("a", {}, "Valve");
  let isTyping = false;
  picked.onchange = () => onChange(line, { isPicked: picked.checked });
  named.oninput = () => {
    isTyping = true;
  };
  named.onchange = () => {
    isTyping = false;
    onChange(line, { name: named.value.trim().replaceAll(",", ".") });
  };

  /** @param {Curve} curve @param {boolean} isAdjusted */
  function show({ name, isPicked, valve, adjusted }, isAdjusted) {
    picked.checked = isPicked;
    named.disabled = !isPicked;
    if (!isTyping && named.value !== name) named.value = name;
    Object.assign(toggle, { hidden: !adjusted, ariaPressed: `${isAdjusted}` });
    Object.assign(toValve, { hidden: !valve, href: address("valves", { valve }) });
  }
  const swatch = make("span", { className: `swatch ${colourOf(line)}` });
  return { element: make("li", { className: "row" }, swatch, picked, named, toggle, toValve), show };
}

/** @param {Events} events */
export function curveList(events) {
  const element = make("ul", { id: "curves", className: "plain stack" });
  /** @type {ReturnType<typeof rowOf>[]} */
  let rows = [];

  /** @param {Curve[]} curves @param {number} adjusting The position of the one that is being adjusted. */
  function show(curves, adjusting) {
    if (rows.length !== curves.length) {
      rows = curves.map((_, line) => rowOf(line, events));
      put(element, ...rows.map((row) => row.element));
    }
    for (const [line, row] of rows.entries()) row.show(curves[line], line === adjusting);
  }
  return { element, show };
}
