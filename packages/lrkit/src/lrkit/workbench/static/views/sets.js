import { el } from "../dom.js";

const MAX_CHIPS = 16; // a longer set reads better as plain text

const chips = (symbols) =>
  symbols.length > MAX_CHIPS
    ? el("td", {}, el("code", {}, symbols.join("  ")))
    : el(
        "td",
        {},
        symbols.map((symbol) => [el("span", { class: "chip" }, symbol), " "]),
      );

export async function sets({ ask }) {
  const rows = (await ask("sets")).sets.map(([rule, first, follow]) =>
    el("tr", {}, el("th", { scope: "row", class: "kind" }, rule), chips(first), chips(follow)),
  );
  const head = el(
    "tr",
    {},
    ["Rule", "FIRST", "FOLLOW"].map((title) => el("th", { scope: "col" }, title)),
  );
  const table = el("table", { class: "sets" }, el("thead", {}, head), el("tbody", {}, rows));
  return { element: el("div", { class: "scroll", tabindex: 0, "aria-label": "Sets" }, table) };
}
