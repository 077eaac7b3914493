// Forms, made from the fields that the server lists for a command's options.

import { folded } from "./blocks.js";
import { box, button, make, message, offer, put } from "./dom.js";
import { attempt, Refusal } from "./requests.js";
import { shared, withValues } from "./state.js";
import { chooseFiles, upload } from "./upload.js";

/** @typedef {import("./state.js").Pairs} Pairs */
/**
 * @typedef {object} Field
 * @property {string} name
 * @property {string} label
 * @property {string} help
 * @property {"text" | "list" | "choice" | "switch" | "file"} control
 * @property {string[]} choices
 * @property {boolean} takes_several
 * @property {string | null} section
 */
/** @typedef {{element: HTMLElement, extra?: HTMLElement, get: () => string[], set: (values: string[]) => void}} Control */

export const PROJECT = "valvefit.toml";
/** The fields for which the whole project can stand. */
const TAKE_THE_PROJECT = ["old", "new", "declared"];
/** The choices that do not say enough as words. @type {Record<string, string>} */
const WORDS = {
  long: "A row for each point",
  "openings-down": "A column for each valve",
  "openings-across": "A row for each valve",
  kv: "Kv",
  cv: "Cv (US)",
  "cv-uk": "Cv (UK)",
  zeta: "ζ",
  ma: "mA",
  pchip: "interpolation (PCHIP)",
  [PROJECT]: "This project",
};

/** @param {string} choice */
export const inWords = (choice) => WORDS[choice] ?? choice;

/** @param {Field} field @returns {Control} */
function textControl({ name, takes_several, control }) {
  const element = takes_several ? make("textarea", { rows: 1, placeholder: "one to a line" }) : make("input");
  if (name === "fluid") element.setAttribute("list", "fluids");
  const get = () => element.value.split("\n").flatMap((line) => line.trim() || []);
  return {
    element,
    get,
    // Text that says this already is left alone, and so is the caret in it.
    set: (values) =>
      `${get()}` === `${values}` || Object.assign(element, { value: values.join(control === "list" ? "," : "\n") }),
  };
}

/** @returns {Control} */
function switchControl() {
  const element = make("input", { type: "checkbox" });
  return {
    element,
    get: () => (element.checked ? ["true"] : []),
    set: ([value]) => Object.assign(element, { checked: value === "true" }),
  };
}

/** A value that is not among the choices stays in view, so that it can be taken out. @param {Field} field @param {() => string[]} choices @returns {Control} */
function choiceControl({ name, takes_several }, choices) {
  const all = (/** @type {string[]} */ values) => [...new Set([...choices(), ...values])];
  if (takes_several) {
    const element = make("div", { className: "ticks", role: "group" });
    const tick = (/** @type {string} */ value, /** @type {boolean} */ checked) =>
      make("label", {}, make("input", { type: "checkbox", name, value, checked }), inWords(value));
    const get = () =>
      [...element.querySelectorAll("input")].filter((input) => input.checked).map((input) => input.value);
    return {
      element,
      get,
      set: (values) => put(element, ...all(values).map((value) => tick(value, values.includes(value)))),
    };
  }
  const element = make("select");
  const set = (/** @type {string[]} */ values) =>
    offer(element, [["", "–"], ...all(values).map((value) => [value, inWords(value)])], values[0] ?? "");
  return { element, get: () => (element.value ? [element.value] : []), set };
}

/** @param {Field} field @returns {Control} */
function fileControl(field) {
  const ofTheProject = () => (TAKE_THE_PROJECT.includes(field.name) ? [PROJECT, ...shared.state.files] : []);
  const control = choiceControl(field, () => [...shared.state.job_files, ...ofTheProject()]);
  const take = (/** @type {string[]} */ names) => {
    control.set(names);
    control.element.dispatchEvent(new Event("input", { bubbles: true }));
  };
  const picker = chooseFiles(field.takes_several, (files) => upload(files, { areForJobs: true, onStored: take }));
  const load = button("Load a file…", () => picker.click(), { ariaLabel: `Load a file: ${field.label}` });
  return { ...control, extra: box("", load, picker) };
}

/** @param {Field} field */
function controlOf(field) {
  if (field.control === "file") return fileControl(field);
  if (field.control === "switch") return switchControl();
  return field.control === "choice" ? choiceControl(field, () => field.choices) : textControl(field);
}

export class Form {
  /** @param {string} id @param {Field[]} fields @param {HTMLElement} [submit] */
  constructor(id, fields, submit) {
    this.controls = new Map(fields.map((field) => [field.name, { field, ...controlOf(field) }]));
    this.fault = make("div", { role: "alert", className: "faults" });
    const sections = Map.groupBy(this.controls.values(), ({ field }) => field.section);
    const gridOf = (/** @type {string | null} */ section) => {
      const labelled = (sections.get(section) ?? []).map(({ field, element, extra }) => {
        const [label, help] = [`${id}-${field.name}-label`, `${id}-${field.name}-help`];
        Object.assign(element, { id: `${id}-${field.name}`, name: field.name });
        element.setAttribute("aria-labelledby", label);
        element.setAttribute("aria-describedby", help);
        const caption = make("label", { id: label, htmlFor: element.id }, field.label);
        return box(`field ${field.control}`, caption, element, extra, make("small", { id: help }, field.help));
      });
      return box("fields", ...labelled);
    };
    this.sections = [...sections.keys()].flatMap((name) =>
      name ? [{ name, element: folded(name, gridOf(name)) }] : [],
    );
    const foldedParts = box("sections", ...this.sections.map(({ element }) => element));
    this.element = make("form", { id, noValidate: true }, gridOf(null), foldedParts, this.fault, submit);
    this.element.addEventListener("input", () => this.count());
    /** The field in which something is being typed that is not yet sent. @type {EventTarget | null} */
    this.typing = null;
    /** What the project has for it. @type {Pairs} */
    this.kept = [];
  }

  /** @returns {Pairs} */
  values() {
    return withValues([], Object.fromEntries([...this.controls].map(([name, { get }]) => [name, get()])));
  }

  /** A section that is shut says how many of its fields are set. */
  count() {
    for (const { name, element } of this.sections) {
      const set = [...this.controls.values()].filter(({ field, get }) => field.section === name && get().length);
      /** @type {HTMLElement} */ (element.firstChild).textContent = set.length ? `${name} (${set.length} set)` : name;
    }
  }

  /** @param {Pairs} pairs */
  fill(pairs) {
    this.kept = pairs;
    for (const [name, { element, set }] of this.controls) {
      if (element !== this.typing) set(pairs.filter(([known]) => known === name).map(([, value]) => value));
    }
    this.count();
    this.clearFault();
  }

  /** Names what holds while a menu is left alone. @param {string} name @param {string} text */
  describeDefault(name, text) {
    const menu = this.controls.get(name)?.element;
    if (menu instanceof HTMLSelectElement) menu.options[0].text = text;
  }

  clearFault() {
    put(this.fault);
    for (const { element } of this.controls.values()) element.ariaInvalid = null;
  }

  /** Says what is wrong, marks the fields, and opens their sections. @param {string} text @param {string[]} names */
  showFault(text, names) {
    this.clearFault();
    put(this.fault, message("error", text));
    const marked = names.flatMap((name) => this.controls.get(name)?.element ?? []);
    for (const element of marked) {
      element.ariaInvalid = "true";
      for (let fold = element.closest("details"); fold; fold = fold.parentElement?.closest("details") ?? null)
        fold.open = true;
    }
    this.fault.scrollIntoView({ block: "nearest" });
    marked[0]?.focus();
  }

  /** Has each change of a field kept at once. A menu that is refused goes back. @param {(pairs: Pairs) => Promise<unknown>} keep */
  keepsEachChange(keep) {
    this.element.oninput = ({ target }) => {
      const isTyped =
        target instanceof HTMLTextAreaElement || (target instanceof HTMLInputElement && target.type === "text");
      this.typing = isTyped ? target : null;
    };
    this.element.onchange = ({ target }) => {
      const name = /** @type {HTMLInputElement} */ (target).name;
      const control = this.controls.get(name);
      const values = control?.get() ?? [];
      this.typing = null;
      attempt(() =>
        keep(withValues(this.kept, { [name]: values })).catch((fault) => {
          if (!(fault instanceof Refusal) || fault.isStale) throw fault;
          if (!["text", "list"].includes(control?.field.control ?? "")) this.fill(this.kept);
          this.showFault(`The change is not made: ${fault.message}`, [name, ...fault.fields]);
        }),
      );
    };
  }
}
