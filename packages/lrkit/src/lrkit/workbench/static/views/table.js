// The Table view: the parse table, a page at a time, beside the numbered productions.

import { button, el, reveal, spacer, toolbar } from "../dom.js";

/** One page of the ACTION and GOTO table. The Stepper shows one too. */
export function grid({ first, terminals, rules, rows, productions }) {
  const symbols = [...terminals, ...rules];
  const divider = (index) => (index === terminals.length ? " divider" : "");
  const cell = (text, index) => {
    const style = text.includes("/")
      ? "clash"
      : ({ s: "shift", r: "reduce", a: "accept" }[text[0]] ?? "");
    const reductions = [...text.matchAll(/r(\d+)/g)];
    const title = reductions.map(([, number]) => productions[number]).join("\n");
    return el("td", { class: style + divider(index), title: title || null }, text);
  };
  const body = el(
    "tbody",
    {},
    rows.map((row, index) =>
      el("tr", {}, el("th", { scope: "row" }, `${first + index}`), row.map(cell)),
    ),
  );
  const head = el(
    "thead",
    {},
    el(
      "tr",
      { class: "groups" },
      el("td"),
      el("th", { colspan: terminals.length }, el("span", {}, "ACTION")),
      rules.length > 0 &&
        el("th", { colspan: rules.length, class: "divider" }, el("span", {}, "GOTO")),
    ),
    el(
      "tr",
      {},
      el("td"),
      symbols.map((symbol, index) => el("th", { scope: "col", class: divider(index) }, symbol)),
    ),
  );
  const element = el(
    "div",
    { class: "scroll", tabindex: 0, "aria-label": "Table" },
    el("table", { class: "grid" }, head, body),
  );
  return {
    element,
    has: (state) => state >= first && state < first + rows.length,
    /** Marks a state's row and a symbol's cell. `after` is the [state, rule] of a GOTO to mark too. */
    point(state, symbol, after) {
      for (const old of body.querySelectorAll(".current, .after"))
        old.classList.remove("current", "after");
      const cellAt = (row, column) =>
        body.children[row - first]?.children[symbols.indexOf(column) + 1];
      if (after) cellAt(...after)?.classList.add("after");
      const target = cellAt(state, symbol);
      target.classList.add("current");
      target.parentElement.classList.add("current");
      reveal(element, target);
    },
  };
}

export async function table({ ask, download, place }) {
  let answer = await ask("table", { state: place.state });
  let shown = grid(answer);
  const { page, states, productions } = answer;
  const caption = el("output");

  function point() {
    caption.textContent = `States ${answer.first} to ${answer.first + answer.rows.length - 1} of ${states}`;
    shown.point((place.state = Math.min(place.state, states - 1)));
  }

  async function turnTo(state) {
    if (!(state >= 0 && state < states)) return;
    answer = await ask("table", { state });
    const old = shown;
    shown = grid(answer);
    old.element.replaceWith(shown.element);
    place.state = state;
    point();
  }

  const pages = states > page && [
    button("Previous", () => turnTo(answer.first - page)),
    button("Next", () => turnTo(answer.first + page)),
    el("input", {
      type: "number",
      min: 0,
      max: states - 1,
      placeholder: "State",
      "aria-label": "Go to state",
      onchange: ({ target }) => turnTo(Math.floor(target.valueAsNumber)),
    }),
  ];
  const numbered = productions.map((text, number) =>
    el("div", { class: "item" }, el("span", { class: "muted" }, `${number} `), text),
  );
  return {
    element: el(
      "div",
      { class: "column" },
      toolbar(pages, caption, spacer(), download("CSV", "table.csv")),
      el(
        "div",
        { class: "with-side" },
        shown.element,
        el(
          "aside",
          { class: "scroll items", tabindex: 0, "aria-label": "Productions" },
          el("h3", {}, "Productions"),
          numbered,
        ),
      ),
    ),
    onshow: point,
  };
}
