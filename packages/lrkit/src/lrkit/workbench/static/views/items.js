// One state's item set.

import { el } from "../dom.js";

export function itemSet({ state, items }, isCurrent = () => false) {
  const rows = items.map(([text, lookaheads, kernel]) =>
    el("div", { class: `item${kernel ? " kernel" : ""}${isCurrent(text) ? " current" : ""}` }, text,
      lookaheads.length > 0 && el("span", { class: "muted", title: lookaheads.join(" ") },
        `  [${lookaheads.slice(0, 12).join(" ")}${lookaheads.length > 12 ? " …" : ""}]`)));
  return [el("h3", {}, `State ${state}`), ...rows];
}
