// Loading files, and moving between the steps.

import { showRanking } from "./duty.js";
import {
  ask,
  attempt,
  counted,
  field,
  fill,
  find,
  form,
  make,
  message,
  request,
  showCommand,
  showFault,
  showProgress,
} from "./page.js";
import { showReading } from "./reading.js";
import { showValves } from "./valves.js";

/** @typedef {{id: number, name: string, valves: number, worst: import("./page.js").Message | null}} Loaded */
/** @typedef {{files: Loaded[], valves: number, to_look_at: number, most_bytes: number, fitting: import("./page.js").Form, command: string}} State */

const MEBIBYTE = 2 ** 20;

/** @type {State} */
let state;

/** @param {Loaded} file */
function entry(file) {
  const open = make(
    "a",
    { href: "#check", onclick: () => Object.assign(field("file"), { value: `${file.id}` }) },
    file.name,
  );
  const onclick = attempt(() => ask(`files/${file.id}`, "DELETE").then(() => show()));
  const remove = make("button", { type: "button", onclick, ariaLabel: `Remove ${file.name}` }, "Remove");
  return make(
    "li",
    {},
    open,
    make("span", {}, counted(file.valves, "valve")),
    file.worst ? message(file.worst) : make("span", {}),
    remove,
  );
}

async function refresh() {
  state = await ask("state");
  const file = field("file").value;
  find("file").replaceChildren(
    ...state.files.map((own) => new Option(own.name, `${own.id}`, false, `${own.id}` === file)),
  );
  find("loaded").replaceChildren(...state.files.map(entry));
  find("examples").hidden = state.files.length > 0;
  find("limit").textContent = `${state.most_bytes / MEBIBYTE}`;
  find("tally").textContent = state.valves ? `${counted(state.valves, "valve")}, ${state.to_look_at} to look at` : "";
  fill("fitting", state.fitting);
}

/** @param {string} step */
const isOpen = (step) => step === "load" || (step === "check" ? state.files.length : state.valves) > 0;

/** Shows the step that the address names, if there is anything for it. @param {boolean} [isRefitted] */
async function show(isRefitted = false) {
  await refresh();
  const links = [...document.querySelectorAll("nav a")].map((own) => /** @type {HTMLAnchorElement} */ (own));
  const step =
    links.map((link) => link.hash.slice(1)).find((own) => `#${own}` === location.hash && isOpen(own)) ?? "load";
  const isNew = find(`${step}-view`).hidden;
  for (const link of links) {
    const own = link.hash.slice(1);
    Object.assign(link, { ariaCurrent: own === step ? "step" : null, ariaDisabled: `${!isOpen(own)}` });
    find(`${own}-view`).hidden = own !== step;
  }
  showCommand(state.files.length ? state.command : "");
  if (isNew) find(`${step}-view`).querySelector("h1")?.focus();
  if (step === "check") await showReading();
  if (step === "valves") await showValves(isRefitted);
  if (step === "select") await showRanking();
}

/** Goes on to the valves, or to the first file that needs a correction. @param {File[]} files */
async function load(files) {
  const [ids, faults] = [/** @type {number[]} */ ([]), /** @type {string[]} */ ([])];
  for (const [done, file] of files.entries()) {
    showProgress("loading", done, files.length);
    try {
      if (file.size > state.most_bytes)
        throw new Error(`it is larger than ${state.most_bytes / MEBIBYTE} MiB; the command line takes it`);
      ids.push(await ask(`files?${new URLSearchParams({ name: file.name })}`, "POST", file));
    } catch (fault) {
      faults.push(`${file.name}: ${/** @type {Error} */ (fault).message}`);
    }
  }
  await refresh();
  const added = state.files.filter((file) => ids.includes(file.id));
  const doubtful = added.find((file) => file.worst?.level === "error" || file.name.startsWith("pasted"));
  if (added.length) {
    field("file").value = `${(doubtful ?? added[0]).id}`;
    history.pushState(null, "", doubtful ? "#check" : "#valves");
  }
  await show();
  showFault(faults.join("; "));
}

const loadLater = attempt(load);
const showLater = attempt(show);

find("choose").onclick = () => find("files").click();
find("files").onchange = () => {
  loadLater([...(field("files").files ?? [])]);
  field("files").value = "";
};
form("paste").onsubmit = () => {
  loadLater([new File([field("pasted").value], "pasted.txt")]);
  form("paste").reset();
};
for (const button of find("examples").querySelectorAll("button")) {
  button.onclick = attempt(async () => load([new File([await (await request(button.value)).blob()], button.value)]));
}
document.ondragover = (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
};
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  loadLater([...(event.dataTransfer?.files ?? [])]);
};
document.onpaste = (event) => {
  const isInAField = event.target instanceof Element && event.target.matches("input, textarea");
  const text = event.clipboardData?.getData("text/plain");
  if (text && !isInAField) loadLater([new File([text], "pasted.txt")]);
};
document.addEventListener("changed", () => showLater());
document.addEventListener("refitted", () => showLater(true));
window.onhashchange = () => showLater();

attempt(async () => {
  await refresh();
  if (!location.hash && state.files.length) history.replaceState(null, "", state.valves ? "#valves" : "#check");
  await show();
})();
