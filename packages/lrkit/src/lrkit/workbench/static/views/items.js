// Lists one state's items, for the Automaton view and the Stepper.

import { el } from "../dom.js";

const MAX_WIDTH = 28; // Of a list of lookaheads, in characters. Its tooltip has them all.

function abbreviate(lookaheads) {
  let width = 0;
  const kept = lookaheads.filter((each, index) => (width += each.length + 1) <= MAX_WIDTH || !index);
  return kept.join(" ") + (kept.length < lookaheads.length ? " …" : "");
}

/** Returns a heading and the rows. `isCurrent` picks the items to highlight, by their text. */
export function itemSet({ state, items }, isCurrent = () => false) {
  const rows = items.map(([text, lookaheads, kernel]) =>
    el(
      "div",
      { class: ["item", kernel ? "kernel" : "", isCurrent(text) ? "current" : ""].join(" ") },
      text,
      lookaheads.length > 0 &&
        el("span", { class: "muted", title: lookaheads.join(" ") }, `  [${abbreviate(lookaheads)}]`),
    ),
  );
  return [el("h3", {}, `State ${state}`), ...rows];
}
