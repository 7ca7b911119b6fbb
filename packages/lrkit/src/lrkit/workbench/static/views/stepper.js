// The Stepper view: the parse one action at a time, with the stacks, the remaining input, the table,
// the current state's items, and the trees built so far.

import { button, el, reveal, spacer, toolbar } from "../dom.js";
import { forest } from "./forest.js";
import { itemSet } from "./items.js";
import { grid } from "./table.js";

const MAX_SYMBOLS = 60; // How many are shown of a stack, or of the remaining input.
const MAX_NODES = 600; // How many are drawn of the forest.

/** Names the parts of a StepRow from answers.py. */
function toStep([kind, action, state, position, popped, pushed]) {
  return { kind, action, state, position, popped, pushed };
}

/** The stacks and the forest after the first `count` steps, found by replaying those steps. */
function replay(steps, count) {
  const states = [steps[0].state];
  const symbols = [];
  const nodes = []; // The forest, in post-order.
  const treeStarts = []; // For each symbol on the stack, where its tree begins in `nodes`.
  for (let index = 0; index < count; index++) {
    const { kind, popped, pushed } = steps[index];
    const keep = symbols.length - popped;
    const first = treeStarts[keep] ?? nodes.length;
    [states.length, symbols.length, treeStarts.length] = [keep + 1, keep, keep];
    states.push(steps[index + 1].state);
    symbols.push(pushed);
    treeStarts.push(first);
    nodes.push({
      label: pushed,
      count: popped,
      leaf: kind === "shift",
      size: nodes.length - first + 1,
    });
  }
  return { states, symbols, nodes, treeStarts };
}

/** The newest nodes of a large forest. A subtree that began before them is drawn as its root. */
function newest(nodes) {
  const start = Math.max(nodes.length - MAX_NODES, 0);
  let roots = 0;
  return nodes.slice(start).map((node) => {
    const count = Math.min(node.count, roots);
    roots += 1 - count;
    return { ...node, count, label: count < node.count ? `${node.label} …` : node.label };
  });
}

function chip(text, isMarked, width) {
  const element = el("span", { class: isMarked ? "chip current" : "chip" }, `${text}`);
  if (width) element.style.width = `${width}ch`;
  return [element, " "];
}

/** The tops of both stacks, with each symbol under the state that it led to. */
function stacks(states, symbols, handle) {
  const first = Math.max(states.length - MAX_SYMBOLS, 0);
  const [above, below] = first ? [["… "], ["… "]] : [[], []];
  for (let index = first; index < states.length; index++) {
    const [state, symbol] = [`${states[index]}`, symbols[index - 1] ?? ""];
    const width = Math.max(state.length, [...symbol].length);
    above.push(...chip(state, index === states.length - 1, width));
    below.push(...chip(symbol, index > handle, width));
  }
  return [above, below];
}

function remaining(terminals, position) {
  const shown = terminals.slice(position, position + MAX_SYMBOLS);
  const more = position + shown.length < terminals.length ? ["…"] : [];
  return [...shown.flatMap((terminal, index) => chip(terminal, index === 0)), ...more];
}

export async function stepper({ ask, download, input, place }) {
  const { steps: rows, terminals, spans, cut, error } = await ask("trace");
  const steps = rows.map(toStep);
  let table = grid(await ask("table", { state: 0 }));
  const stateAnswers = new Map(); // The answer about each state that has been shown.
  let pending; // The latest request to the server.
  const lines = Object.fromEntries(
    ["states", "symbols", "input", "action"].map((name) => [
      name,
      el("dd", { id: `step-${name}`, "aria-live": name === "action" ? "polite" : null }),
    ]),
  );
  const counter = el("output", { id: "step-number" });
  const slider = el("input", {
    type: "range",
    min: 0,
    max: steps.length - 1,
    "aria-label": "Step",
    oninput: () => go(Number(slider.value)),
  });
  const items = el("aside", { class: "scroll items", tabindex: 0, "aria-label": "Items" });
  const drawing = el("div", { class: "scroll drawing", tabindex: 0, "aria-label": "Forest" });

  /** Shows the parser as it stands before the step of this number. */
  async function go(number) {
    const step = (place.step = Math.max(0, Math.min(number, steps.length - 1)));
    const { kind, action, state, position, popped, pushed } = steps[step];
    const { states, symbols, nodes, treeStarts } = replay(steps, step);
    // Where the handle begins on the stack: the symbols that this step reduces.
    const handle = symbols.length - (kind === "reduce" ? popped : 0);
    place.state = state;
    slider.value = step;
    counter.textContent = `${step + 1} / ${steps.length}${cut ? " (the first)" : ""}`;
    const [above, below] = stacks(states, symbols, handle);
    lines.states.replaceChildren(...above);
    lines.symbols.replaceChildren(...below);
    lines.input.replaceChildren(...remaining(terminals, position));
    lines.action.replaceChildren(el("b", { class: kind }, action));
    // The row and column of the GOTO cell that a reduction uses.
    const after = kind === "reduce" && [states[handle], pushed];
    if (after && steps[step + 1]) {
      lines.action.append(
        el("small", {}, `then GOTO[${after.join(", ")}] = ${steps[step + 1].state}`),
      );
    }
    if (kind === "error") lines.action.append(el("small", { title: error }, error));
    for (const line of [lines.states, lines.symbols]) line.scrollLeft = line.scrollWidth;
    input.highlight(...spans[position]);

    for (let index = handle; index < symbols.length; index++)
      nodes[(treeStarts[index + 1] ?? nodes.length) - 1].style = "handle";
    if (nodes.length) nodes.at(-1).style ??= "fresh";
    drawing.replaceChildren(forest(newest(nodes), "The trees built so far"));
    const latest = drawing.querySelector("g:last-of-type");
    if (latest) reveal(drawing, latest, 20);

    items.setAttribute("aria-busy", "true");
    // While a key is held down, the server is asked about the latest step only.
    await pending;
    if (place.step !== step) return;
    if (!stateAnswers.has(state)) stateAnswers.set(state, await (pending = ask("state", { state })));
    const other =
      !table.has(state) && place.step === step && grid(await (pending = ask("table", { state })));
    if (place.step !== step) return;
    if (other) {
      table.element.replaceWith(other.element);
      table = other;
    }
    table.point(state, terminals[position], after);
    const reduced = `${action.slice("reduce ".length).replace(/ ε$/, "")} •`;
    const isCurrent = (text) =>
      kind === "shift" ? `${text} `.includes(`• ${terminals[position]} `) : text === reduced;
    items.replaceChildren(...itemSet(stateAnswers.get(state), isCurrent));
    const current = items.querySelector(".current");
    if (current) reveal(items, current, 0);
    items.setAttribute("aria-busy", "false");
  }

  const control = (label, name, target) =>
    button(label, () => go(target()), { "aria-label": name, title: name });
  const moves = {
    ArrowLeft: () => place.step - 1,
    ArrowRight: () => place.step + 1,
    Home: () => 0,
    End: () => Infinity,
  };
  // These are what a presenter's remote control sends.
  Object.assign(moves, { PageUp: moves.ArrowLeft, PageDown: moves.ArrowRight });
  const tools = toolbar(
    control("|‹", "First step (Home)", moves.Home),
    control("‹ Back", "Back (left arrow)", moves.ArrowLeft),
    control("Step ›", "Step (right arrow)", moves.ArrowRight),
    control("›|", "Last step (End)", moves.End),
    slider,
    counter,
    spacer(),
    download("CSV", "trace.csv"),
  );
  const titles = { states: "States", symbols: "Symbols", input: "Input", action: "Action" };
  const now = el(
    "dl",
    { class: "now" },
    Object.entries(lines).map(([name, line]) => [el("dt", {}, titles[name]), line]),
  );
  return {
    element: el(
      "div",
      { class: "column" },
      tools,
      now,
      el(
        "div",
        { class: "stage" },
        table.element,
        items,
        el("div", { class: "column growing" }, el("h3", {}, "Forest"), drawing),
      ),
    ),
    onshow: () => go(place.step),
    onkey(event) {
      if (!(event.key in moves)) return;
      event.preventDefault();
      go(moves[event.key]());
    },
  };
}
