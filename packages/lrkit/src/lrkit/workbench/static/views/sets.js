// The FIRST & FOLLOW view: a table with a row for each rule.

import { button, el } from "../dom.js";

const MAX_CHIPS = 12; // A larger set shows only its first few terminals, until it is clicked.

const chips = (symbols) => symbols.flatMap((symbol) => [el("span", { class: "chip" }, symbol), " "]);

function cell(symbols) {
  if (symbols.length <= MAX_CHIPS) return el("td", {}, chips(symbols));
  const first = symbols.slice(0, MAX_CHIPS / 2);
  const unfold = () => {
    element.replaceChildren(...chips(symbols));
    element.focus({ preventScroll: true });
  };
  const more = button(`${symbols.length - first.length} more`, unfold, { class: "link muted" });
  const element = el("td", { tabindex: -1 }, chips(first), more);
  return element;
}

export async function sets({ ask }) {
  const rows = (await ask("sets")).sets.map(([rule, first, follow]) =>
    el("tr", {}, el("th", { scope: "row", class: "kind" }, rule), cell(first), cell(follow)),
  );
  const head = el(
    "tr",
    {},
    ["Rule", "FIRST", "FOLLOW"].map((title) => el("th", { scope: "col" }, title)),
  );
  const table = el("table", { class: "sets" }, el("thead", {}, head), el("tbody", {}, rows));
  return { element: el("div", { class: "scroll", tabindex: 0, "aria-label": "Sets" }, table) };
}
