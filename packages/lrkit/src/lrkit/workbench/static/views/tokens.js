import { counted, el, notice, visible } from "../dom.js";
import { rowList } from "./rows.js";

export async function tokens({ ask, input }) {
  const { tokens: found, cut } = await ask("tokens");
  const list = rowList({
    role: "listbox",
    label: "Tokens",
    makeRow(index) {
      const [kind, text, , , line, column] = found[index];
      return el(
        "div",
        { role: "option", class: "token-row" },
        el("span", { class: "muted" }, `${line}:${column}`),
        el("span", { class: kind === "$error" ? "fault" : "kind" }, visible(kind)),
        el("span", { class: "token" }, visible(text.slice(0, 200))),
      );
    },
    onselect: (index) => input.highlight(found[index][2], found[index][3]),
  });
  list.count = found.length;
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
          `${cut ? "the first " : ""}${counted(found.length, "token")}`,
        ),
      ),
      found.length ? list.element : notice("Type some input."),
    ),
    onshow: list.paint,
    oncaret: (offset) => list.select(found.findLastIndex((token) => token[2] <= offset)),
  };
}
