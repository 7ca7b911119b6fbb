import { button, el, spacer, toolbar } from "../dom.js";
import { canvas } from "./canvas.js";
import { itemSet } from "./items.js";

function picture(source) {
  const root = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
  for (const title of root.querySelectorAll("title")) title.remove();
  return document.importNode(root, true);
}

export async function automaton({ ask, download, place }) {
  let graph = await ask("graph", { state: place.state });
  const side = el("aside", { class: "scroll items", tabindex: 0, "aria-label": "Items" });
  const board = canvas("The automaton: drag or use the arrows to pan, + and - to zoom", (target) => {
    const node = target.closest('[id^="state-"]');
    if (node) choose(Number(node.id.slice("state-".length)), false);
  });
  const caption = el("span", { class: "muted" });
  board.show(picture(graph.svg));

  async function choose(state, centre = true, redraw = !graph.whole) {
    const facts = await ask("state", { state });
    place.state = facts.state;
    if (redraw) {
      graph = await ask("graph", { state: facts.state });
      board.show(picture(graph.svg));
    }
    caption.textContent = graph.whole ? `${graph.states} states` : `around state ${facts.state}, of ${graph.states}`;
    board.element.querySelector(".chosen")?.classList.remove("chosen");
    const node = board.element.querySelector(`#state-${facts.state}`);
    node?.classList.add("chosen");
    if (node && (centre || redraw)) board.focusOn(node);
    const moves = facts.row.filter(([, cell]) => /^s?\d/.test(cell)).map(([symbol, cell]) => {
      const target = Number(cell.match(/\d+/)[0]);
      return [button(`${symbol} → ${target}`, () => choose(target).then(() => side.focus()), { class: "chip" }), " "];
    });
    side.replaceChildren(...itemSet(facts), el("p", { class: "moves" }, moves));
  }

  async function search({ key, target }) {
    const text = target.value.trim();
    if (key !== "Enter" || !text) return;
    if (/^\d+$/.test(text)) return choose(Number(text));
    const { found } = await ask("search", { text });
    const hits = found.map(([state, item]) => button([el("b", {}, `${state} `), item], () => choose(state), { class: "hit" }));
    side.replaceChildren(el("h3", {}, found.length ? "States with such an item" : "No state has such an item"), ...hits);
  }

  const box = el("input", { type: "search", placeholder: "State or item, then Enter", "aria-label": "Search the states", onkeydown: search });
  const tools = toolbar(box,
    button("−", () => board.zoom(0.8), { "aria-label": "Zoom out" }),
    button("+", () => board.zoom(1.25), { "aria-label": "Zoom in" }),
    button("Fit", board.fit), caption, spacer(),
    download("SVG", "automaton.svg"), download("DOT", "automaton.dot"));
  return {
    element: el("div", { class: "column" }, tools, el("div", { class: "automaton" }, board.element, side)),
    onshow() {
      board.fit();
      choose(place.state, true, false);
    },
  };
}
