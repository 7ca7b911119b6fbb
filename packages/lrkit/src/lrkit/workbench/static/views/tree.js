import { button, el, spacer, toolbar, visible } from "../dom.js";
import { rowList } from "./rows.js";

const MAX_INDENT = 40;

export async function tree({ ask, download, input }) {
  const answer = await ask("tree");
  const path = [];
  const nodes = answer.nodes.map(([depth, kind, field, start, end, form, text], index, all) => {
    const opens = all[index + 1]?.[0] > depth;
    return (path[depth] = { depth, kind, field, start, end, form, text, opens, folded: false, parent: path[depth - 1] });
  });
  let shown = [];

  function arrange(chosen = shown[list.selected]) {
    let limit = Infinity;
    shown = nodes.filter(({ depth, folded }) => {
      if (depth > limit) return false;
      limit = folded ? depth : Infinity;
      return true;
    });
    list.count = shown.length;
    if (chosen) list.select(Math.max(shown.indexOf(chosen), 0));
    else list.paint();
  }

  function fold(node, folded) {
    node.folded = node.opens && folded;
    arrange(node);
  }

  function makeRow(index) {
    const node = shown[index];
    const { depth, kind, field, form, text, opens, folded } = node;
    const toggle = (event) => {
      event.stopPropagation();
      fold(node, !folded);
    };
    const row = el("div", { role: "treeitem", "aria-level": depth + 1, "aria-expanded": opens ? `${!folded}` : null },
      el("span", { class: "twisty", onclick: toggle }, opens ? (folded ? "▸" : "▾") : ""),
      field && el("span", { class: "field" }, `${field}: `),
      form === "missing" && el("span", { class: "fault" }, "missing "),
      (form !== "token" || kind !== text) && el("span", { class: kind === "$error" ? "fault" : form === "rule" ? "kind" : "muted" }, `${visible(kind)} `),
      form === "token" && el("span", { class: "token" }, visible(text)));
    row.style.paddingLeft = `${Math.min(depth, MAX_INDENT) * 16 + 4}px`;
    return row;
  }

  const list = rowList({
    role: "tree",
    label: "Tree",
    makeRow,
    onselect: (index) => input.highlight(shown[index].start, shown[index].end),
    onkey(key) {
      const node = shown[list.selected];
      if (!node || !["ArrowLeft", "ArrowRight", "Enter", " "].includes(key)) return false;
      if (key === "ArrowLeft" && (node.folded || !node.opens)) arrange(node.parent ?? node);
      else fold(node, key === "ArrowLeft" || (key !== "ArrowRight" && !node.folded));
      return true;
    },
  });

  const foldAll = (folded) => () => {
    for (const node of nodes) node.folded = folded && node.opens && node.depth > 0;
    arrange(nodes[0]);
  };
  const tools = toolbar(button("Fold all", foldAll(true)), button("Unfold all", foldAll(false)),
    el("span", { class: "muted" }, `${answer.cut ? "the first " : ""}${nodes.length} nodes`), spacer(),
    download("SVG", "tree.svg"), download("DOT", "tree.dot"));
  return {
    element: el("div", { class: "column" }, tools, list.element),
    onshow: () => arrange(),
    oncaret(offset) {
      const node = nodes.findLast(({ start, end }) => start <= offset && offset < end);
      for (let above = node?.parent; above; above = above.parent) above.folded = false;
      if (node) arrange(node);
    },
  };
}
