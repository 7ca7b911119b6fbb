// One state's item set.

import { el } from "../dom.js";

const WIDTH = 28; // of a list of lookaheads, in characters; its tooltip has them all

function few(lookaheads) {
  let width = 0;
  const kept = lookaheads.filter((each, index) => (width += each.length + 1) <= WIDTH || !index);
  return kept.join(" ") + (kept.length < lookaheads.length ? " …" : "");
}

export function itemSet({ state, items }, isCurrent = () => false) {
  const rows = items.map(([text, lookaheads, kernel]) =>
    el(
      "div",
      { class: ["item", kernel ? "kernel" : "", isCurrent(text) ? "current" : ""].join(" ") },
      text,
      lookaheads.length > 0 &&
        el("span", { class: "muted", title: lookaheads.join(" ") }, `  [${few(lookaheads)}]`),
    ),
  );
  return [el("h3", {}, `State ${state}`), ...rows];
}
