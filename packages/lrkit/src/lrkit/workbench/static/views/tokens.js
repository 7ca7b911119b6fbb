// The Tokens view: a list of the tokens, whose selection follows the caret in the input.

import { counted, el, notice, visible } from "../dom.js";
import { rowList } from "./rows.js";

export async function tokens({ ask, input }) {
  const { tokens: rows, cut } = await ask("tokens");
  const all = rows.map(([kind, text, start, end, line, column]) => {
    return { kind, text, start, end, line, column };
  });
  const list = rowList({
    role: "listbox",
    label: "Tokens",
    makeRow(index) {
      const { kind, text, line, column } = all[index];
      return el(
        "div",
        { role: "option", class: "token-row" },
        el("span", { class: "muted" }, `${line}:${column}`),
        el("span", { class: kind === "$error" ? "fault" : "kind" }, visible(kind)),
        el("span", { class: "token" }, visible(text.slice(0, 200))),
      );
    },
    onselect: (index) => input.highlight(all[index].start, all[index].end),
  });
  list.count = all.length;
  return {
    element: el(
      "div",
      { class: "column" },
      el(
        "div",
        { class: "token-row heading" },
        el("b", {}, "Place"),
        el("b", {}, "Kind"),
        el("b", {}, "Text"),
        el(
          "span",
          { class: "muted" },
          `${cut ? "the first " : ""}${counted(all.length, "token")}`,
        ),
      ),
      all.length ? list.element : notice("Type some input."),
    ),
    onshow: list.paint,
    oncaret: (offset) => list.select(all.findLastIndex((token) => token.start <= offset)),
  };
}
