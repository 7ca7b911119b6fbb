// Draws trees side by side. They come in post-order: {label, count (of children), leaf, style}.

import { svg } from "../dom.js";

const [CHARACTER, GAP, LEVEL, BOX] = [8.5, 8, 42, 22];

export function forest(nodes, label) {
  const roots = [];
  const placed = nodes.map((node) => {
    const children = roots.splice(roots.length - node.count);
    const text = node.label.length > 28 ? `${node.label.slice(0, 27)}…` : node.label;
    const width = [...text].length * CHARACTER + 14;
    const below = children.reduce((sum, child) => sum + child.room, 0);
    const own = { ...node, text, children, width, below, room: Math.max(width + GAP, below) };
    roots.push(own);
    return own;
  });
  const spread = (row, left, depth) => {
    for (const each of row) {
      Object.assign(each, { left, depth });
      left += each.room;
    }
    return left;
  };
  const width = spread(roots, GAP, 0) + GAP;
  for (const node of placed.toReversed()) spread(node.children, node.left + (node.room - node.below) / 2, node.depth + 1);
  const [lines, boxes] = [[], []];
  let height = 0;
  for (const node of placed) {
    const { children, left, room } = node;
    const middle = children.length ? (children[0].x + children.at(-1).x) / 2 : left + room / 2;
    node.x = Math.min(Math.max(middle, left + node.width / 2), left + room - node.width / 2);
    node.y = GAP + node.depth * LEVEL;
    height = Math.max(height, node.y + BOX + GAP);
    lines.push(children.map((child) => `M${node.x} ${node.y + BOX}L${child.x} ${child.y}`).join(""));
    boxes.push(svg("g", { class: `${node.leaf ? "leaf" : "rule"} ${node.style ?? ""}` },
      svg("rect", { x: node.x - node.width / 2, y: node.y, width: node.width, height: BOX, rx: node.leaf ? 2 : 10 }),
      svg("text", { x: node.x, y: node.y + 16 }, node.text)));
  }
  const size = { width, height, viewBox: `0 0 ${width} ${height}` };
  return svg("svg", { class: "forest", role: "img", "aria-label": label, ...size }, svg("path", { d: lines.join("") }), boxes);
}
