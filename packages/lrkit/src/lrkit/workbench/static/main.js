// Joins the editors, the server and the views.
//
// After each edit the page asks the server for an overview, and then draws the current view again.
// A view is an async function in views/. It is given:
//   ask(topic, extra)      a promise of the server's answer; answers.py defines the topics
//   download(label, name)  a button that downloads a file
//   grammar, input         the two editors
//   place                  the selected state and step, which all views share
//   open(name), setMethod(name)
// It returns an object with its `element`, and perhaps the callbacks `onshow`, `onkey` and `oncaret`.

import { button, el, notice, save } from "./dom.js";
import { Editor } from "./editor.js";
import { recall, remember } from "./memory.js";
import { showStatus } from "./status.js";
import { automaton } from "./views/automaton.js";
import { conflicts } from "./views/conflicts.js";
import { sets } from "./views/sets.js";
import { stepper } from "./views/stepper.js";
import { table } from "./views/table.js";
import { tokens } from "./views/tokens.js";
import { tree } from "./views/tree.js";

const VIEWS = {
  Tokens: tokens,
  "FIRST & FOLLOW": sets,
  Automaton: automaton,
  Table: table,
  Conflicts: conflicts,
  Tree: tree,
  Stepper: stepper,
};
const INPUT_VIEWS = [tokens, tree, stepper]; // Only these are redrawn when the input changes.
const TYPING_DELAY = 250; // The milliseconds from the last keystroke to the refresh.
const EARLIER_TITLE = "Your earlier text";

const byId = (id) => document.getElementById(id);
const format = el("select", { id: "format", "aria-label": "Format", title: "Format", onchange });
const grammar = new Editor(byId("grammar-pane"), "grammar", "Grammar", {
  onchange,
  onopen() {
    keepIfEdited(texts());
    format.value = "";
  },
  tools: format,
});
const input = new Editor(byId("input-pane"), "input", "Input", {
  onchange,
  onopen: () => keepIfEdited(texts()),
  oncaret: (offset) => shown?.oncaret?.(offset),
});
const start = await (await fetch("api/start")).json();

let current = recall("view") in VIEWS ? recall("view") : "Stepper";
let shown = null; // What the current view returned.
let drawnFor = null; // The viewInputs() that it was drawn from.
// These count the edits and the draws. An answer is dropped if its count moved on while it was awaited.
let textVersion = 0;
let drawVersion = 0;
let timer;
// `near` is whether the automaton is drawn only around the selected state.
const place = { state: 0, step: 0, near: false };

/** Thrown into a view whose question has no answer, or no longer needs one. */
class Unanswered extends Error {}

const texts = () => ({
  grammar: grammar.text,
  grammarName: grammar.name,
  input: input.text,
  inputName: input.name,
  method: byId("method").value,
  format: format.value,
});

/** What the current view depends on. */
const viewInputs = () =>
  JSON.stringify({ ...texts(), input: INPUT_VIEWS.includes(VIEWS[current]) && input.text });

async function post(topic, extra = {}) {
  try {
    const body = JSON.stringify({ ...texts(), ...extra });
    const response = await fetch(`api/${topic}`, { method: "POST", body });
    return response.ok ? await response.json() : { failed: await response.text() };
  } catch {
    return { failed: "The server does not answer. Your text is kept: run lrkit workbench again." };
  }
}

function onchange() {
  remember("texts", texts());
  listExamples();
  textVersion++;
  document.body.classList.add("busy");
  clearTimeout(timer);
  timer = setTimeout(refresh, TYPING_DELAY);
}

async function refresh() {
  const version = ++textVersion;
  document.body.classList.add("busy");
  const answer = await post("overview");
  if (version !== textVersion) return;
  if (answer.outdated) return onchange(); // Another tab asked a question in the meantime.
  showStatus(answer, { grammar, input });
  byId("tabs").querySelector('[data-view="Conflicts"]').dataset.count = answer.conflicts || "";
  if (answer.failed) fail(answer.failed);
  else if (drawnFor !== viewInputs()) await draw();
  if (version === textVersion) document.body.classList.remove("busy");
}

function fail(message) {
  drawVersion++;
  shown = drawnFor = null;
  byId("view").setAttribute("aria-busy", "false");
  byId("view").replaceChildren(notice(message));
}

async function draw() {
  const version = ++drawVersion;
  const asked = viewInputs();
  drawnFor = null;
  const ask = async (topic, extra) => {
    const answer = await post(topic, extra);
    if (version !== drawVersion) throw new Unanswered();
    if (asked !== viewInputs() || answer.outdated) {
      drawnFor = null;
      if (answer.outdated) onchange();
      throw new Unanswered();
    }
    if (answer.failed) throw new Unanswered(answer.failed);
    return answer;
  };
  const download = (label, name) =>
    button(
      `↓ ${label}`,
      async () => save(name, (await ask("download", { text: name, state: place.state })).content),
      { title: `Download ${name}`, "aria-label": `Download ${name}` },
    );
  byId("view").setAttribute("aria-busy", "true");
  try {
    const view = await VIEWS[current]({ ask, download, grammar, input, place, open, setMethod });
    shown = view;
    drawnFor = asked;
    const hadFocus = byId("view").firstChild?.contains(document.activeElement);
    byId("view").replaceChildren(view.element);
    view.onshow?.();
    if (hadFocus) focusView();
  } catch (error) {
    if (!(error instanceof Unanswered)) throw error;
    if (error.message) fail(error.message);
  }
  if (version === drawVersion) byId("view").setAttribute("aria-busy", "false");
}

function focusView() {
  (byId("view").querySelector('[tabindex="0"]') ?? byId("view")).focus();
}

function setMethod(name) {
  byId("method").value = name;
  onchange();
}

/** Switches to the view of this name. */
function open(name, redraw = true) {
  remember("view", (current = name));
  shown = null;
  for (const tab of byId("tabs").children) {
    tab.setAttribute("aria-selected", tab.dataset.view === name);
    tab.tabIndex = tab.dataset.view === name ? 0 : -1;
  }
  input.highlight(null);
  grammar.highlight(null);
  if (redraw) draw();
}

function load(example) {
  grammar.set(example.grammar, example.grammarName);
  input.set(example.input, example.inputName);
  byId("method").value = example.method;
  format.value = example.format ?? "";
  drawnFor = null;
  Object.assign(place, { state: 0, step: 0 });
  remember("texts", texts());
  refresh();
}

const examples = () => [
  ...(start.opened ? [start.opened] : []),
  ...start.examples,
  ...(recall("earlier") ? [{ ...recall("earlier"), title: EARLIER_TITLE }] : []),
];

/** Which example has exactly these texts, or -1. */
const exampleIndex = ({ grammar: rules, input: text }) =>
  examples().findIndex((each) => each.grammar === rules && each.input === text);

function listExamples() {
  const options = examples().map(({ title }, index) => el("option", { value: index }, title));
  byId("example").replaceChildren(
    el("option", { value: -1, hidden: true }, "Your own"),
    ...options,
  );
  byId("example").value = exampleIndex(texts());
}

/** Puts the user's own texts in the menu of examples, before something replaces them. */
function keepIfEdited(edited) {
  if (edited && exampleIndex(edited) < 0) remember("earlier", edited);
}

function setUpTabs() {
  const names = Object.keys(VIEWS);
  const choose = ({ target, detail: clicks }) => {
    open(target.dataset.view);
    if (clicks) byId("view").focus(); // The arrow keys then act on the view, and not on the tabs.
  };
  byId("tabs").append(
    ...names.map((name, index) =>
      button(name, choose, { role: "tab", "data-view": name, title: `Key ${index + 1}` }),
    ),
  );
  byId("tabs").addEventListener("keydown", (event) => {
    const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!move) return;
    event.stopPropagation();
    const next = (names.indexOf(current) + move + names.length) % names.length;
    open(names[next]);
    byId("tabs").children[next].focus();
  });
  open(current, false);
}

function setUpTheme() {
  const root = document.documentElement;
  root.dataset.theme = recall("theme") ?? "";
  byId("theme").addEventListener("click", () => {
    const { theme } = root.dataset;
    const dark = theme ? theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    remember("theme", (root.dataset.theme = dark ? "light" : "dark"));
  });
}

addEventListener("unhandledrejection", (event) => {
  if (!(event.reason instanceof Unanswered)) return;
  event.preventDefault();
  if (event.reason.message) fail(event.reason.message);
});
addEventListener("beforeunload", (event) => {
  // Where storage is full or forbidden, the browser asks before the text is lost.
  if (exampleIndex(texts()) < 0 && !remember("texts", texts())) event.preventDefault();
});
addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (event.altKey || event.ctrlKey || event.metaKey || event.isComposing) return;
  if (key === "Escape") return focusView();
  if (target.matches('textarea, input:not([type="range"])')) return;
  // A menu keeps the focus after a choice. Left and right should still reach the stepper.
  if (target.matches("select") && !["ArrowLeft", "ArrowRight"].includes(key)) return;
  const name = /^[1-9]$/.test(key) && Object.keys(VIEWS)[key - 1];
  if (name) open(name);
  else shown?.onkey?.(event);
});
byId("wide").addEventListener("click", ({ target }) => {
  target.setAttribute("aria-pressed", document.body.classList.toggle("wide"));
  draw();
});

// From the weakest method to the strongest. Those of plugins come after these.
const METHOD_ORDER = ["lr0", "slr", "lalr", "ielr", "lr1"];
const methods = [...METHOD_ORDER, ...start.methods.filter((name) => !METHOD_ORDER.includes(name))];
byId("method").append(
  el("option", { value: "" }, "default"),
  ...methods.map((name) => el("option", {}, name)),
);
byId("method").addEventListener("change", onchange);
byId("example").addEventListener("change", ({ target }) => {
  const chosen = examples()[target.value];
  keepIfEdited(texts());
  load(chosen);
  listExamples();
});
format.append(
  el("option", { value: "" }, "detect"),
  ...start.formats.map((name) => el("option", {}, name)),
);
setUpTheme();
setUpTabs();

// Files from the command line replace the remembered texts once, and not again at each reload.
const isNew = start.opened && JSON.stringify(start.opened) !== JSON.stringify(recall("opened"));
if (isNew) keepIfEdited(recall("texts"));
remember("opened", start.opened);
load((isNew ? null : recall("texts")) ?? start.opened ?? start.examples[0]);
listExamples();
