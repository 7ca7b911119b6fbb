import { button, el, reveal, spacer, toolbar } from "../dom.js";

/** The ACTION and GOTO table. `point` marks a state's row, and one cell of it. */
export function grid({ first, terminals, rules, rows, productions }) {
  const symbols = [...terminals, ...rules];
  const divider = (index) => (index === terminals.length ? " divider" : "");
  const cell = (text, index) => {
    const style = text.includes("/") ? "clash" : { s: "shift", r: "reduce", a: "accept" }[text[0]] ?? "";
    const title = [...text.matchAll(/r(\d+)/g)].map((found) => productions[found[1]]).join("\n");
    return el("td", { class: style + divider(index), title: title || null }, text);
  };
  const body = el("tbody", {}, rows.map((row, index) => el("tr", {}, el("th", { scope: "row" }, `${first + index}`), row.map(cell))));
  const head = el("thead", {},
    el("tr", { class: "groups" }, el("td"), el("th", { colspan: terminals.length }, "ACTION"),
      rules.length > 0 && el("th", { colspan: rules.length, class: "divider" }, "GOTO")),
    el("tr", {}, el("td"), symbols.map((symbol, index) => el("th", { scope: "col", class: divider(index) }, symbol))));
  const element = el("div", { class: "scroll", tabindex: 0, "aria-label": "Table" }, el("table", { class: "grid" }, head, body));
  return {
    element,
    has: (state) => state >= first && state < first + rows.length,
    point(state, symbol) {
      for (const old of body.querySelectorAll(".current")) old.classList.remove("current");
      const row = body.children[state - first];
      const target = row?.children[symbols.indexOf(symbol) + 1];
      for (const each of [row, target]) each?.classList.add("current");
      if (target) reveal(element, target);
    },
  };
}

export async function table({ ask, download, place, redraw }) {
  const found = await ask("table", { state: place.state });
  const { first, page, states, rows, productions } = found;
  const turn = (state) => () => {
    place.state = state;
    redraw();
  };
  const pages = states > page && [
    button("Previous", turn(first - page), { disabled: first === 0 }),
    button("Next", turn(first + page), { disabled: first + page >= states }),
  ];
  const numbered = productions.map((text, number) => el("div", { class: "item" }, el("span", { class: "muted" }, `${number} `), text));
  const shown = grid(found);
  return {
    element: el("div", { class: "column" },
      toolbar(`States ${first} to ${first + rows.length - 1} of ${states}`, pages, spacer(), download("CSV", "table.csv")),
      el("div", { class: "with-side" }, shown.element,
        el("aside", { class: "scroll items", tabindex: 0 }, el("h3", {}, "Productions"), numbered))),
    onshow: () => shown.point(place.state),
  };
}
