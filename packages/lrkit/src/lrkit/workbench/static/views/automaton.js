import { button, el, spacer, toolbar } from "../dom.js";
import { canvas } from "./canvas.js";
import { itemSet } from "./items.js";
import { neighbourhood } from "./neighbourhood.js";

function picture(source) {
  const root = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
  for (const edge of root.querySelectorAll(".edge"))
    edge.dataset.from = parseInt(edge.querySelector("title").textContent);
  for (const title of root.querySelectorAll("title")) title.remove();
  // Graphviz's only sign of a conflict is its colour.
  for (const outline of root.querySelectorAll('.node > [stroke="#cf222e"]'))
    outline.parentElement.classList.add("clash");
  return document.importNode(root, true);
}

export async function automaton({ ask, download, place }) {
  const graph = await ask("graph");
  const whole = graph.svg && picture(graph.svg);
  const isNear = () => place.near || !whole;
  let facts = await ask("state", { state: place.state });

  const items = el("div", { class: "scroll items", tabindex: 0, "aria-label": "Items" });
  const moves = el("div", {
    class: "scroll items moves",
    tabindex: 0,
    "aria-label": "Transitions",
  });
  const help = "The automaton: drag or use the arrows to pan, + and - to zoom, 0 to fit";
  const board = canvas(help, (target) => {
    const node = target.closest('[id^="state-"]');
    if (node) choose(Number(node.id.slice("state-".length)), false);
  });

  const move = (label, state) => [
    button(label, () => choose(state).then(() => moves.focus()), { class: "chip" }),
    " ",
  ];

  function show(centre) {
    const { state, sources, targets } = facts;
    place.state = state;
    nearness.setAttribute("aria-pressed", isNear());
    const drawn = isNear() ? neighbourhood(facts) : whole;
    const changed = board.show(drawn);
    drawn.querySelector(".chosen")?.classList.remove("chosen");
    const node = drawn.querySelector(`#state-${state}`);
    node.classList.add("chosen");
    for (const edge of drawn.querySelectorAll("[data-from]"))
      edge.classList.toggle("leaving", Number(edge.dataset.from) === state);
    if (changed || centre) board.focusOn(node);
    items.replaceChildren(...itemSet(facts));
    moves.replaceChildren(
      el(
        "div",
        {},
        targets.length > 0 && el("h3", {}, "Goes to"),
        targets.map((target) => move(`${target.symbol} → ${target.state}`, target.state)),
        sources.length > 0 && el("h3", {}, "Comes from"),
        sources.map((source) => move(`${source.state}`, source.state)),
      ),
    );
    items.scrollTop = moves.scrollTop = 0;
  }

  async function choose(state, centre = true) {
    facts = await ask("state", { state });
    show(centre);
  }

  async function search({ key, target }) {
    const text = target.value.trim();
    if (key !== "Enter" || !text) return;
    const number = text.match(/^I?(\d+)$/)?.[1];
    if (number && Number(number) < graph.states) return choose(Number(number));
    const { found } = await ask("search", { text });
    const hits = found.map(([state, item]) =>
      button([el("b", {}, `${state} `), item], () => choose(state).then(() => items.focus()), {
        class: "hit",
      }),
    );
    const title = found.length ? "States with such an item" : "No state has that number or item";
    items.replaceChildren(el("h3", {}, title), ...hits);
    hits[0]?.focus();
  }

  const box = el("input", {
    type: "search",
    placeholder: "Find a state or item",
    "aria-label": "Search the states",
    onkeydown: search,
  });
  const toggleNearness = () => {
    place.near = !place.near;
    show(true);
  };
  const nearness = button("Neighbours only", toggleNearness, {
    disabled: !whole,
    title: whole ? null : `${graph.states} states are too many to draw at once`,
  });
  const tools = toolbar(
    box,
    button("−", () => board.zoom(0.8), { "aria-label": "Zoom out" }),
    button("+", () => board.zoom(1.25), { "aria-label": "Zoom in" }),
    button("Fit", board.fit),
    nearness,
    spacer(),
    download("SVG", "automaton.svg"),
    download("DOT", "automaton.dot"),
  );
  return {
    element: el(
      "div",
      { class: "column" },
      tools,
      board.element,
      el("div", { class: "below" }, items, moves),
    ),
    onshow: () => show(true),
  };
}
