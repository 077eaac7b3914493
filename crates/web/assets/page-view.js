// A page or a picture as it is printed, with a layer to draw on. Places are in the page's own units.

import { box, draw, put } from "./dom.js";
import { askForFile, withQuery } from "./requests.js";
import { shared } from "./state.js";

/** @typedef {number[]} Place */
/** @typedef {number[]} Edges Left, top, right and bottom. */

/** The magnifier shows so many pixels of the view, several times as large. */
const MAGNIFIED_PIXELS = 36;
/** With Shift, an arrow key moves the crosshair by so many pixels. */
const LONG_STEP = 20;

/** @param {Edges} edges */
const viewBox = ([left, top, right, bottom]) => `${left} ${top} ${right - left} ${bottom - top}`;

/** The edges around some places, with a margin that is a share of the longer side. @param {Place[]} places @param {number} share */
export function around(places, share) {
  const [xs, ys] = [0, 1].map((axis) => places.map((place) => place[axis]));
  const edges = [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
  const margin = share * Math.max(edges[2] - edges[0], edges[3] - edges[1]);
  return edges.map((edge, side) => (side < 2 ? edge - margin : edge + margin));
}

export class PageView {
  /** @param {string} id @param {string} label */
  constructor(id, label) {
    this.image = draw("image", { id: `${id}-image`, preserveAspectRatio: "none" });
    this.layer = draw("g");
    this.svg = draw("svg", { id, class: "paper", role: "img", "aria-label": label }, this.image, this.layer);
    this.element = box("page-view", this.svg);
    this.edges = [0, 0, 1, 1];
    this.pages = 1;
    this.shown = "";
  }

  /** @param {string} file @param {number} page */
  async load(file, page) {
    const wanted = JSON.stringify([file, page, shared.state.files_mark]);
    if (wanted === this.shown) return;
    this.shown = "";
    URL.revokeObjectURL(this.image.href.baseVal);
    this.image.removeAttribute("href");
    put(this.layer);
    const { about, bytes } = await askForFile(withQuery("page", { file, page }));
    const [left, top, right, bottom] = about.edges;
    const href = URL.createObjectURL(new Blob([bytes], { type: "image/png" }));
    for (const [name, value] of Object.entries({ href, x: left, y: top, width: right - left, height: bottom - top }))
      this.image.setAttribute(name, `${value}`);
    Object.assign(this, { edges: about.edges, pages: about.pages, shown: wanted });
  }

  /** @param {Edges} [part] Without it, the whole page. */
  crop(part = this.edges) {
    const inside = part.map((edge, side) => (side < 2 ? Math.max : Math.min)(edge, this.edges[side]));
    this.svg.setAttribute("viewBox", viewBox(inside));
  }

  /** The size of one pixel of the screen. */
  pixel() {
    return 1 / (this.svg.getScreenCTM()?.a || 1);
  }

  /**
   * Gives it a crosshair and a magnifier, which follow the pointer and the arrow keys.
   * @param {(path: Place[]) => void} onStroke It gets one place for a click or Enter, and several for a drag.
   */
  takeStrokes(onStroke) {
    const [crosshair, trail] = [draw("path", { class: "crosshair" }), draw("polyline", { class: "trail" })];
    const centre = draw("path", { class: "crosshair" });
    const lens = draw(
      "svg",
      { class: "magnifier", "aria-hidden": "true" },
      draw("use", { href: `#${this.image.id}` }),
      centre,
    );
    this.svg.append(trail, crosshair);
    this.element.append(lens);
    this.svg.tabIndex = 0;
    /** @type {Place | undefined} */
    let at;
    /** @type {Place[]} */
    let path = [];

    const aim = (/** @type {Place} */ place) => {
      const [[x, y], reach, view] = [place, (MAGNIFIED_PIXELS / 2) * this.pixel(), this.svg.viewBox.baseVal];
      const cross = `M${x - reach} ${y}H${x + reach}M${x} ${y - reach}V${y + reach}`;
      at = place;
      for (const mark of [crosshair, centre]) mark.setAttribute("d", cross);
      lens.setAttribute("viewBox", viewBox([x - reach, y - reach, x + reach, y + reach]));
      // The magnifier keeps out of the pointer's way.
      lens.classList.toggle("on-the-right", x < view.x + view.width / 2);
    };
    const placeOf = (/** @type {PointerEvent} */ { clientX, clientY }) => {
      const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(this.svg.getScreenCTM()?.inverse());
      return [x, y];
    };
    const endStroke = () => {
      path = [];
      trail.removeAttribute("points");
    };
    this.svg.onpointerdown = (event) => {
      if (event.button !== 0) return;
      this.svg.setPointerCapture(event.pointerId);
      path = [placeOf(event)];
    };
    this.svg.onpointermove = (event) => {
      aim(placeOf(event));
      if (!path.length) return;
      path.push(placeOf(event));
      trail.setAttribute("points", path.join(" "));
    };
    this.svg.onpointerup = (event) => {
      if (path.length) onStroke([...path, placeOf(event)]);
      endStroke();
    };
    this.svg.onpointercancel = endStroke;
    this.svg.onkeydown = (event) => {
      const view = this.svg.viewBox.baseVal;
      const from = at ?? [view.x + view.width / 2, view.y + view.height / 2];
      const way = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
      if (way) aim(from.map((start, axis) => start + way[axis] * this.pixel() * (event.shiftKey ? LONG_STEP : 1)));
      if (event.key === "Enter") onStroke([from]);
      if (way || event.key === "Enter") event.preventDefault();
    };
  }
}
