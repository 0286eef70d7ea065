// The page follows the YAML: every change asks the server again, and shows what it says.

import { Charts } from "./charts.js";
import { MOST_PINS, NOW, fillTable, nextPin, overlaid } from "./comparing.js";
import { byId, element, save } from "./dom.js";
import { Form } from "./form.js";
import { Line } from "./line.js";
import { Store } from "./store.js";

const PATIENCE = 300; // milliseconds, before the old figures fade
const JOBS = { simulate: "Simulating", repair: "Repairing" };

const { file, text } = document.body.dataset;
const store = new Store({ file, yaml: text });
const form = new Form(byId("form"), () => refresh());
const charts = new Charts(byId("charts"));
const [quick, long] = [new Line(), new Line()];
let shown = null; // the figures of the present YAML, once they have come
let isSound = false; // whether the present YAML has been read without fault
let jobButton = null; // It gets the focus back.
let notice = ""; // It stands until the next change.

// Asking

async function refresh() {
  notice = long.isBusy ? "Stopped, since the design has changed." : "";
  endJob();
  [shown, isSound] = [null, false];
  const question = { ...store.now, ...form.question(store.now.yaml) };
  const slow = setTimeout(() => quick.isBusy && !shown && setState("slow", "Working…"), PATIENCE);
  setState("working", "");
  const answered = quick.ask(question, (message) => {
    if ("yaml" in message) {
      form.settle(message.refused);
      store.edit(message.yaml);
      showText();
      isSound = true;
    }
    if (message.form) form.show(message.form);
    if (message.form || message.errors) byId("form").inert = Boolean(message.is_unread);
    if (message.progress) byId("status").textContent = progressText(message.progress);
    hearFigures(message, "formula");
  });
  showButtons();
  await answered;
  clearTimeout(slow);
  showButtons();
}

async function runJob(question, title, hear) {
  const started = Date.now();
  jobButton = document.activeElement;
  const report = (words) => {
    byId("status").textContent = `${words}, ${Math.round((Date.now() - started) / 1000)} s`;
  };
  const answered = long.ask({ ...store.now, ...question }, (message) => {
    if (!message.progress) return hear(message);
    byId("progress").value = message.progress.share;
    report(`${title}: ${message.progress.task.toLowerCase()}`);
  });
  notice = "";
  byId("progress").removeAttribute("value");
  byId("status").textContent = `${title}…`;
  showErrors([]);
  showButtons();
  byId("cancel").focus();
  if (!(await answered)) return;
  byId("status").textContent = "";
  endJob();
}

function endJob() {
  const hadFocus = document.activeElement === byId("cancel");
  long.hangUp();
  showButtons();
  if (hadFocus) jobButton.focus();
}

function check(mode) {
  runJob({ mode }, JOBS[mode], (message) => {
    // The formula's figures stand if a simulation is refused, and must not come after its own.
    if (message.errors) return showErrors(message.errors);
    if (message.answer) quick.hangUp();
    hearFigures(message, mode);
  });
}

function download(ending) {
  const name = `${store.now.file.replace(/\.ya?ml$/i, "")}.${ending}`;
  runJob({ mode: shown.mode, download: ending }, "Writing", (message) => {
    if (message.errors) showErrors(message.errors);
    if (message.file) save(name, Uint8Array.from(atob(message.file), (each) => each.charCodeAt(0)));
  });
}

// Showing

function hearFigures(message, mode) {
  if (message.errors) {
    [shown, isSound] = [null, false];
    showErrors(message.errors);
    setState("faulty", "");
  }
  if (message.needs_simulation) {
    showErrors([]);
    setState("empty", "This design has no formula, so press Simulate.");
  }
  if (message.answer) showFigures({ ...message, mode, charts: null });
  if (message.charts) {
    shown.charts = message.charts;
    showComparison();
    if (!message.more_pictures) byId("pictures").replaceChildren();
  }
  if (message.pictures) byId("pictures").replaceChildren(...message.pictures.map(pictureOf));
  for (const id of ["charts", "pictures"]) {
    if (message.answer || message[id]) byId(id).classList.toggle("old", !message[id]);
  }
  showButtons();
}

function showFigures(figures) {
  shown = figures;
  // The server has escaped every text in these.
  for (const id of ["answer", "opinion", "warnings", "tables"]) byId(id).innerHTML = figures[id];
  for (const id of ["command", "python"]) byId(id).textContent = figures[id];
  byId("recipe").hidden = false;
  byId("glance").textContent = figures.glance;
  showComparison();
  showErrors([]);
  setState("ready", "");
}

function showComparison() {
  const isComparing = store.pins.length > 0 && Boolean(shown?.summary);
  const designs = [{ ...NOW, ...shown }, ...store.pins];
  byId("comparison").hidden = !isComparing;
  if (isComparing) fillTable(byId("compared"), designs, { open: (pin) => start(pin.scenario), unpin });
  if (shown?.charts) charts.show(isComparing ? overlaid(designs) : shown.charts);
}

function pictureOf({ caption, svg }) {
  const image = element("img", { alt: caption, src: `data:image/svg+xml;base64,${svg}` });
  return element("figure", {}, image, element("figcaption", {}, caption));
}

function showErrors(errors) {
  const items = errors.map(({ text, line }) => {
    const toLine = element("button", { type: "button", onclick: () => selectLine(line) }, "Show");
    return element("li", {}, text, ...(line ? [toLine] : []));
  });
  byId("errors").replaceChildren(...items);
  if (errors.length) byId("glance").textContent = errors[0].text;
}

function selectLine(line) {
  const [area, lines] = [byId("yaml"), byId("yaml").value.split("\n")];
  const first = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, 0);
  area.closest("details").open = true;
  area.focus();
  area.setSelectionRange(first, first + (lines[line - 1]?.length ?? 0));
  area.scrollTop = ((line - 3) * area.scrollHeight) / lines.length;
}

function showText() {
  if (byId("yaml").value !== store.now.yaml) byId("yaml").value = store.now.yaml;
  byId("file").textContent = store.now.file;
}

/** Figures that are known to be old stay faded until new ones come. */
function setState(state, words) {
  const results = byId("results");
  if (state !== "working" || results.dataset.state === "ready") results.dataset.state = state;
  if (!long.isBusy) byId("status").textContent = words || notice;
  showButtons();
}

function showButtons() {
  const isFree = !long.isBusy;
  byId("results").ariaBusy = String(quick.isBusy);
  byId("job").hidden = isFree;
  byId("simulate").disabled = byId("repair").disabled = !(isSound && isFree);
  byId("download-html").disabled = byId("download-docx").disabled = !(shown && isFree);
  byId("pin").disabled = !(shown?.summary && shown.charts && store.pins.length < MOST_PINS);
  byId("adopt").hidden = !shown?.repaired;
  byId("undo").disabled = store.earlier.length === 0;
}

const progressText = ({ task, share }) => `Working: ${task.toLowerCase()}, ${Math.round(100 * share)}%`;

// Acting

function start(scenario) {
  store.replace(scenario);
  restart();
}

function restart() {
  form.clear();
  showText();
  refresh();
}

function pin() {
  const { summary, charts } = shown;
  store.pins.push({ ...nextPin(store.pins), scenario: store.now, summary, charts });
  showPins();
}

function unpin(design) {
  store.pins = store.pins.filter((each) => each.name !== design.name);
  showPins();
  byId("pin").focus();
}

function showPins() {
  store.keep();
  showComparison();
  showButtons();
}

const clicks = {
  simulate: () => check("simulate"),
  repair: () => check("repair"),
  cancel: () => {
    endJob();
    if (shown && !shown.charts && !quick.isBusy) refresh(); // Its figures had come, but not its charts.
    byId("status").textContent = notice = "Cancelled.";
  },
  pin,
  adopt: () => {
    start({ file: store.now.file.replace(/(\.ya?ml)?$/i, "-repaired$1"), yaml: shown.repaired });
    byId("results").focus();
  },
  undo: () => {
    store.undo();
    restart();
  },
  "download-yaml": () => save(store.now.file, store.now.yaml),
  "download-html": () => download("html"),
  "download-docx": () => download("docx"),
};
for (const [id, act] of Object.entries(clicks)) byId(id).addEventListener("click", act);

for (const button of document.querySelectorAll("[data-copies]")) {
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(byId(button.dataset.copies).textContent);
    byId("status").textContent = "Copied.";
  });
}

byId("start").addEventListener("change", ({ target }) => {
  if (target.value) start({ file: target.value, yaml: target.selectedOptions[0].dataset.text });
});
// It keeps its place while the arrow keys go through it, and then offers the same start again.
byId("start").addEventListener("blur", ({ target }) => (target.value = ""));

byId("yaml").addEventListener("input", ({ target }) => {
  form.forget();
  store.edit(target.value);
  refresh();
});

showText();
refresh();
