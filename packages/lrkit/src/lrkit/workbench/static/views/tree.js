// The Tree view: an outline that can be folded, beside a drawing of the nodes that it shows.

import { button, counted, el, notice, reveal, spacer, toolbar, visible } from "../dom.js";
import { forest } from "./forest.js";
import { rowList } from "./rows.js";

const MAX_INDENT = 40; // levels
const SHORT_ROW = 24; // If no row has more characters than this, the drawing gets more room.
const MAX_DRAWN = 800; // nodes

/** Converts rows of the outline, which are in pre-order, to the nodes that `forest` takes. */
function inPostOrder(rows) {
  const done = [];
  const open = []; // The ancestors of the next row.
  for (const node of rows) {
    while (open.length > node.depth) done.push(open.pop());
    if (open.length) open.at(-1).count++;
    const { kind, form, text, folded } = node;
    const label = visible((form === "token" && text) || kind) + (folded ? " …" : "");
    const style = form === "missing" || kind === "$error" ? "faulty" : "";
    open.push({ node, label, count: 0, leaf: form !== "rule", style });
  }
  return [...done, ...open.reverse()];
}

export async function tree({ ask, download, input }) {
  const answer = await ask("tree");
  const path = []; // The latest node at each depth.
  const nodes = answer.nodes.map(([depth, kind, field, start, end, form, text], index, all) => {
    const hasChildren = all[index + 1]?.[0] > depth;
    return (path[depth] = {
      depth,
      kind,
      field,
      start,
      end,
      form,
      text,
      hasChildren,
      folded: false,
      parent: path[depth - 1],
    });
  });
  let shown = []; // The nodes that no folded node hides.
  const drawing = el("div", { class: "scroll drawing", tabindex: 0, "aria-label": "Drawing" });
  const boxes = new Map(); // The element in the drawing for each node.

  function draw() {
    boxes.clear();
    if (shown.length > MAX_DRAWN) {
      return drawing.replaceChildren(
        notice(`Fold the tree to ${MAX_DRAWN} nodes to have it drawn.`),
      );
    }
    const drawn = inPostOrder(shown);
    drawing.replaceChildren(forest(drawn, "The tree: click to select, double-click to fold"));
    drawing.querySelectorAll("g").forEach((box, index) => {
      const { node } = drawn[index];
      boxes.set(node, box);
      box.addEventListener("click", () => list.select(shown.indexOf(node)));
      box.addEventListener("dblclick", () => fold(node, !node.folded));
    });
  }

  function onselect(index) {
    input.highlight(shown[index].start, shown[index].end);
    drawing.querySelector(".handle")?.classList.remove("handle");
    const box = boxes.get(shown[index]);
    box?.classList.add("handle");
    if (box) reveal(drawing, box, 0);
  }

  /** Works out which nodes are shown, draws them, and selects `chosen`. */
  function update(chosen = shown[list.selected]) {
    let limit = Infinity;
    shown = nodes.filter(({ depth, folded }) => {
      if (depth > limit) return false;
      limit = folded ? depth : Infinity;
      return true;
    });
    list.count = shown.length;
    draw();
    if (chosen) list.select(Math.max(shown.indexOf(chosen), 0));
    else list.paint();
  }

  function fold(node, folded) {
    node.folded = node.hasChildren && folded;
    update(node);
  }

  function makeRow(index) {
    const node = shown[index];
    const { depth, kind, field, form, text, hasChildren, folded } = node;
    const toggle = (event) => {
      event.stopPropagation();
      fold(node, !folded);
    };
    const row = el(
      "div",
      { role: "treeitem", "aria-level": depth + 1, "aria-expanded": hasChildren ? `${!folded}` : null },
      el("span", { class: "twisty", onclick: toggle }, hasChildren ? (folded ? "▸" : "▾") : ""),
      field && el("span", { class: "field" }, `${field}: `),
      form === "missing" && el("span", { class: "fault" }, "missing "),
      (form !== "token" || kind !== text) &&
        el(
          "span",
          { class: kind === "$error" ? "fault" : form === "rule" ? "kind" : "muted" },
          `${visible(kind)} `,
        ),
      form === "token" && el("span", { class: "token" }, visible(text)),
    );
    row.style.paddingLeft = `${Math.min(depth, MAX_INDENT) * 16 + 4}px`;
    return row;
  }

  const list = rowList({
    role: "tree",
    label: "Tree",
    makeRow,
    onselect,
    onkey(key) {
      const node = shown[list.selected];
      if (!node || !["ArrowLeft", "ArrowRight", "Enter", " "].includes(key)) return false;
      if (key === "ArrowLeft" && (node.folded || !node.hasChildren)) update(node.parent ?? node);
      else fold(node, key === "ArrowLeft" || (key !== "ArrowRight" && !node.folded));
      return true;
    },
  });

  const isLong = ({ depth, kind, field, text }) =>
    2 * depth + kind.length + (field?.length ?? 0) + text.length > SHORT_ROW;
  list.element.classList.add("outline");
  list.element.classList.toggle("long", nodes.some(isLong));

  const foldAll = (folded) => () => {
    for (const node of nodes) node.folded = folded && node.hasChildren && node.depth > 0;
    update(nodes[0]);
  };
  const tools = toolbar(
    button("Fold all", foldAll(true)),
    button("Unfold all", foldAll(false)),
    el(
      "span",
      { class: "muted" },
      `${answer.cut ? "the first " : ""}${counted(nodes.length, "node")}`,
    ),
    spacer(),
    download("SVG", "tree.svg"),
    download("DOT", "tree.dot"),
  );
  return {
    element: el(
      "div",
      { class: "column" },
      tools,
      el("div", { class: "with-side" }, list.element, drawing),
    ),
    onshow() {
      update();
      if (boxes.size) reveal(drawing, boxes.get(nodes[0]), 0);
    },
    /** Selects the token at the caret, or one that ends there, or else the innermost node. */
    oncaret(offset) {
      const holds = ({ start, end }) => start <= offset && offset < end;
      const touches = ({ form, end }) => form === "token" && end === offset;
      const inner = nodes.findLast(holds);
      const node = inner?.form === "token" ? inner : (nodes.findLast(touches) ?? inner);
      for (let above = node?.parent; above; above = above.parent) above.folded = false;
      if (node) update(node);
    },
  };
}
