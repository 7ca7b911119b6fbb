// The Automaton view: a picture of the states, with the items and transitions of the selected one.

import { button, el, spacer, toolbar } from "../dom.js";
import { canvas } from "./canvas.js";
import { itemSet } from "./items.js";
import { neighbourhood } from "./neighbourhood.js";

/** Turns Graphviz's SVG into an element, with the classes and data that the style sheet needs. */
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
  let selected = await ask("state", { state: place.state });

  const items = el("div", { class: "scroll items", tabindex: 0, "aria-label": "Items" });
  const moves = el("div", {
    class: "scroll items moves",
    tabindex: 0,
    "aria-label": "Transitions",
  });
  const help = "The automaton: drag or use the arrows to pan, + and - to zoom, 0 to fit";
  const viewer = canvas(help, (target) => {
    const node = target.closest('[id^="state-"]');
    if (node) choose(Number(node.id.slice("state-".length)), false);
  });

  const move = (label, state) => [
    button(label, () => choose(state).then(() => moves.focus()), { class: "chip" }),
    " ",
  ];

  /** Shows the selected state. `centre` moves the picture to it. */
  function show(centre) {
    const { state, sources, targets } = selected;
    place.state = state;
    nearButton.setAttribute("aria-pressed", isNear());
    const drawn = isNear() ? neighbourhood(selected) : whole;
    const changed = viewer.show(drawn);
    drawn.querySelector(".chosen")?.classList.remove("chosen");
    const node = drawn.querySelector(`#state-${state}`);
    node.classList.add("chosen");
    for (const edge of drawn.querySelectorAll("[data-from]"))
      edge.classList.toggle("leaving", Number(edge.dataset.from) === state);
    if (changed || centre) viewer.focusOn(node);
    items.replaceChildren(...itemSet(selected));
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
    selected = await ask("state", { state });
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

  const searchBox = el("input", {
    type: "search",
    placeholder: "Find a state or item",
    "aria-label": "Search the states",
    onkeydown: search,
  });
  const toggleNear = () => {
    place.near = !place.near;
    show(true);
  };
  const nearButton = button("Neighbours only", toggleNear, {
    disabled: !whole,
    title: whole ? null : `${graph.states} states are too many to draw at once`,
  });
  const tools = toolbar(
    searchBox,
    button("−", () => viewer.zoom(0.8), { "aria-label": "Zoom out" }),
    button("+", () => viewer.zoom(1.25), { "aria-label": "Zoom in" }),
    button("Fit", viewer.fit),
    nearButton,
    spacer(),
    download("SVG", "automaton.svg"),
    download("DOT", "automaton.dot"),
  );
  return {
    element: el(
      "div",
      { class: "column" },
      tools,
      viewer.element,
      el("div", { class: "below" }, items, moves),
    ),
    onshow: () => show(true),
  };
}
