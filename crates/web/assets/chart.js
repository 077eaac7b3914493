// Reading curves from a chart, over the original.

import { Frame } from "./axes.js";
import { renderMessages } from "./blocks.js";
import { Calibration } from "./calibration.js";
import { colourOf, curveList } from "./curve-list.js";
import { curveNames, curvesOf, isOneValve } from "./curves.js";
import { box, button, counted, draw, find, labelled, make, muted, offer, put, removeButton, title } from "./dom.js";
import { isAPicture } from "./files.js";
import { Form } from "./forms.js";
import { around, PageView } from "./page-view.js";
import { ask, attempt, withQuery } from "./requests.js";
import { change, link, move, shared, stay, valueIn, withValues } from "./state.js";

/** @typedef {import("./curves.js").Curve} Curve */
/** @typedef {import("./page-view.js").Place} Place */
/** @typedef {import("./state.js").Pairs} Pairs */

/** So much of a frame's longer side is shown around it, for its numbers and its legend. */
const SURROUNDINGS = 0.25;
const ADJUSTED = "Adjusted by eye over the maker's chart";
const NEW = "new";

/** @param {Pairs} options */
function chartName(options) {
  const [page, number] = [valueIn(options, "page"), valueIn(options, "chart")];
  return [page && `Page ${page}`, number ? `chart ${number}` : "a frame set by hand"].filter(Boolean).join(", ");
}

/** The frames that were found, the grid of the calibration, the curves, and the marks that were clicked. @param {any[]} charts @param {Curve[]} curves @param {(Place | undefined)[]} marks */
function overlay(charts, curves, marks) {
  const dots = (/** @type {Place[]} */ places, /** @type {string} */ kind) =>
    draw("path", { class: kind, d: places.map(([x, y]) => `M${x} ${y}h0`).join("") });
  const ofChart = (/** @type {any} */ { overlay: { corners, grid, unread } }) => [
    draw("polygon", { class: "frame", points: corners.join(" ") }),
    ...grid
      .flat()
      .map((/** @type {[string, Place[]]} */ [value, ends]) =>
        draw("polyline", { class: "grid", points: ends.join(" ") }, draw("title", {}, value)),
      ),
    dots(unread, "dots unread"),
  ];
  const ofCurve = (/** @type {Curve} */ { places, isPicked }, /** @type {number} */ line) =>
    dots(places, `dots ${isPicked ? colourOf(line) : "unread"}`);
  return [
    ...charts.flatMap(ofChart),
    ...curves.map(ofCurve),
    dots(
      marks.filter((mark) => mark !== undefined),
      "dots marks",
    ),
  ];
}

/** @returns {import("./state.js").Screen} */
export function chartScreen() {
  const [files, charts] = ["chart-file", "chart-entry"].map((id) => make("select", { id }));
  const pageNumber = make("input", { id: "chart-page", type: "number", min: 1 });
  const [pageField, zoom, nothing, tools, said] = [
    labelled("Page", pageNumber),
    box(""),
    box(""),
    box("stack tools"),
    make("div", { id: "chart-said" }),
  ];
  const paper = new PageView("paper", "The chart, with what is read from it");
  const form = new Form("chart", shared.forms.chart);
  const optionsCard = box("card", form.element);
  const work = box(
    "stack",
    box("card fields", labelled("File", files), labelled("Chart", charts), pageField, zoom),
    box("beside", paper.element, tools),
    said,
    optionsCard,
  );
  /** @type {any} */
  let view;
  let file = "";
  /** The position of the chart among those of the file that the project reads. @type {number | null} */
  let entry = null;
  /** @type {Curve[]} */
  let curves = [];
  /** @type {Calibration | null} */
  let calibration = null;
  /** The position of the curve whose points a stroke moves. */
  let adjusting = -1;

  const lacksAnAxis = () => !view.found[0]?.axes.every(Boolean);

  /** Changes the options of the chart that is shown, or adds one. @param {Record<string, string[]>} changed */
  const keep = (changed) =>
    attempt(async () => {
      const before =
        entry === null ? withValues([], { page: view.is_paged ? [`${view.page}`] : [] }) : view.forms[entry];
      const [chart, shown] = [entry, entry ?? view.forms.length];
      await change("chart", { file, chart, form: withValues(before, changed) });
      if (chart !== null) return;
      stay({ chart: shown, page: null });
      await shared.redraw();
      if (lacksAnAxis()) startCalibration();
    });

  /** @param {number} line @param {Partial<Curve>} changed */
  const changeCurve = (line, changed) =>
    attempt(async () => {
      const [{ valve }, all] = [curves[line], curves.with(line, { ...curves[line], ...changed })];
      const request = { file, chart: entry, form: withValues(view.forms[entry ?? 0], curveNames(all)) };
      if (!all.some(({ isPicked }) => isPicked) || changed.name === "") {
        await shared.redraw();
        throw new Error("A chart needs a curve, and a curve a name. To read none of it, remove the chart.");
      }
      await (changed.name && valve
        ? change("rename-curve", { ...request, valve, name: changed.name })
        : change("chart", request));
    });

  function startCalibration() {
    const onDone = (/** @type {Record<string, string[]> | null} */ options) => {
      calibration = null;
      if (options) keep(options);
      else showTools();
    };
    calibration = new Calibration(
      entry !== null && view.found[0] ? new Frame(view.found[0].overlay.corners) : undefined,
      paper,
      { onChange: drawOver, onDone },
    );
    adjusting = -1;
    showTools();
    paper.svg.focus({ preventScroll: true });
  }

  /** @param {number} line */
  function toggleAdjusting(line) {
    adjusting = adjusting === line ? -1 : line;
    showTools();
    if (adjusting >= 0) paper.svg.focus({ preventScroll: true });
  }

  const removeChart = () =>
    attempt(async () => {
      stay({ chart: NEW });
      await change("chart", { file, chart: entry });
    });
  const [list, heading, hint] = [
    curveList({ onChange: changeCurve, onAdjust: toggleAdjusting }),
    make("h2"),
    muted(""),
  ];
  const calibrate = button("Calibrate the axes", startCalibration, { id: "calibrate" });
  const ofAChart = box(
    "card stack",
    heading,
    list.element,
    hint,
    box("row", calibrate, removeButton("this chart from the catalogue", removeChart)),
  );

  function toolsOfAChart() {
    const isOfLines = view.found[0] && !isOneValve(view.found[0]);
    heading.textContent = counted(view.curves.length, "valve");
    hint.textContent =
      adjusting < 0
        ? "Click a curve to find its line here. Untick one to leave it out."
        : "Click where a point should be, or drag along the true line. Each point that is moved becomes a correction.";
    hint.hidden = !isOfLines;
    calibrate.className = lacksAnAxis() ? "primary" : "";
    list.show(isOfLines ? curves : [], adjusting);
    return ofAChart;
  }

  function toolsOfAPage() {
    const offerChart = (/** @type {any} */ { number, title: printed, lines }) =>
      button(
        `Read chart ${number}${printed ? `, “${printed}”` : ""} (${counted(lines, "line")})`,
        () => keep({ chart: [`${number}`] }),
        { id: `read-${number}`, className: "primary" },
      );
    const isRead = (/** @type {any} */ { number }) =>
      view.forms.some(
        (/** @type {Pairs} */ options) =>
          valueIn(options, "chart") === `${number}` && (valueIn(options, "page") ?? "1") === `${view.page}`,
      );
    const unread = view.found.filter((/** @type {any} */ chart) => !isRead(chart));
    return box(
      "card stack",
      make("h2", {}, `${counted(view.found.length, "chart")} found here`),
      ...unread.map(offerChart),
      button("Mark a chart by hand", startCalibration, { id: "by-hand" }),
    );
  }

  function drawOver() {
    put(paper.layer, ...overlay(view.found, calibration ? [] : curves, calibration?.places ?? []));
  }

  function showTools() {
    const card = calibration?.element ?? (entry === null ? toolsOfAPage() : toolsOfAChart());
    if (!card.isConnected) put(tools, card);
    paper.element.classList.toggle("aiming", Boolean(calibration) || adjusting >= 0);
    drawOver();
  }

  paper.takeStrokes((stroke) => {
    const [end, curve] = [stroke[stroke.length - 1], curves[adjusting]];
    if (calibration) return calibration.setMark(end);
    if (curve)
      return attempt(() =>
        change("correct", {
          valve: curves[adjusting].valve,
          reason: ADJUSTED,
          points: curves[adjusting].adjusted?.(stroke),
        }),
      );
    const distances = curves.map(({ places }) =>
      Math.min(...places.map(([x, y]) => Math.hypot(x - end[0], y - end[1]))),
    );
    const line = distances.indexOf(Math.min(...distances));
    find(curves[line]?.isPicked ? `curve-${line}` : `pick-${line}`)?.focus();
  });

  /** @param {import("./state.js").Query} query */
  async function update(query) {
    const names = shared.state.files.filter((name) => isAPicture(name) || /\.pdf$/i.test(name));
    const before = JSON.stringify([file, entry, view?.page]);
    file = names.find((name) => name === query.file) ?? names[0];
    work.hidden = !file;
    put(nothing, !file && make("p", {}, "There is no PDF or picture yet. ", link("Load one under Files.", "files")));
    if (!file) return;
    view = await ask(
      withQuery("chart", { file, page: query.page, chart: query.chart === NEW ? null : (query.chart ?? 0) }),
    );
    entry = view.chart;
    if (before !== JSON.stringify([file, entry, view.page])) [calibration, adjusting] = [null, -1];
    offer(
      files,
      names.map((name) => [name]),
      file,
    );
    offer(
      charts,
      [
        ...view.forms.map((/** @type {Pairs} */ options, /** @type {number} */ place) => [
          `${place}`,
          chartName(options),
        ]),
        [NEW, "Add a chart"],
      ],
      `${entry ?? NEW}`,
    );
    form.fill(view.forms[entry ?? -1] ?? []);
    optionsCard.hidden = entry === null;
    pageField.hidden = entry !== null || !view.is_paged;
    curves = entry !== null && view.found[0] ? curvesOf(view.found[0], view.curves, view.forms[entry]) : [];
    if (!curves[adjusting]?.adjusted) adjusting = -1;
    put(said, ...renderMessages(view.messages));
    showTools();
    await paper.load(file, view.page);
    Object.assign(pageNumber, { value: view.page, max: paper.pages });
    const corners = view.found.flatMap((/** @type {any} */ chart) => chart.overlay.corners);
    paper.crop(corners.length && !query.whole ? around(corners, SURROUNDINGS) : undefined);
    put(
      zoom,
      corners.length > 0 &&
        button(query.whole ? "Enlarge the chart" : "Whole page", () => move({ whole: query.whole ? null : 1 }), {
          id: "whole-page",
        }),
    );
    drawOver();
  }

  files.onchange = () => move({ file: files.value, chart: null, page: null });
  charts.onchange = () => move({ chart: charts.value, page: null });
  pageNumber.onchange = () =>
    move({ chart: NEW, page: Math.min(Math.max(Math.round(Number(pageNumber.value)), 1), paper.pages) });
  form.keepsEachChange((pairs) => change("chart", { file, chart: entry, form: pairs }));
  return { root: box("stack", title("Read curves from a chart"), nothing, work), update };
}
