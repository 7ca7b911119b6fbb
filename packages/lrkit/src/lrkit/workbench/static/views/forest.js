// Draws trees side by side. They come in post-order: {label, count (of children), leaf, style}.

import { svg } from "../dom.js";

export const CHARACTER = 8.5; // the width of one, in pixels
const [GAP, LEVEL, BOX, MAX_LABEL] = [6, 42, 23, 28];
const [SMALLEST, LARGEST] = [0.8, 1.5]; // how far a drawing is scaled to fit its box

/** Where each tree goes when pushed to the left. An outline is a [left, right] for each level. */
function pushLeft(outlines) {
  const edge = [];
  return outlines.map((outline) => {
    const needs = outline.slice(0, edge.length).map(([left], level) => edge[level] + GAP - left);
    const offset = Math.max(0, ...needs);
    outline.forEach(([, right], level) => (edge[level] = offset + right));
    return offset;
  });
}

/** Sets siblings' offsets from their middle, and returns their joint outline. */
function pack(trees) {
  const outlines = trees.map((tree) => tree.outline);
  const mirrored = outlines.map((outline) => outline.map(([left, right]) => [-right, -left]));
  // The mean of both pushes leaves a small tree midway between two large ones.
  const [lefts, rights] = [pushLeft(outlines), pushLeft(mirrored.reverse()).reverse()];
  const means = lefts.map((left, index) => (left - rights[index]) / 2);
  const joint = [];
  trees.forEach((tree, index) => {
    tree.offset = means[index] - (means[0] + means.at(-1)) / 2;
    tree.outline.forEach(([left, right], level) => {
      joint[level] = [joint[level]?.[0] ?? left + tree.offset, right + tree.offset];
    });
  });
  return joint;
}

/** Each node is a `g`, in the order given. */
export function forest(nodes, label) {
  const roots = [];
  const placed = nodes.map((node) => {
    const children = roots.splice(roots.length - node.count);
    const letters = [...node.label];
    if (letters.length > MAX_LABEL) letters.splice(MAX_LABEL - 1, Infinity, "…");
    const width = letters.length * CHARACTER + 12;
    const outline = [[-width / 2, width / 2], ...pack(children)];
    roots.push({ ...node, text: letters.join(""), children, width, outline });
    return roots.at(-1);
  });
  const outline = pack(roots);
  const leftmost = Math.min(0, ...outline.map(([left]) => left)) - GAP;
  const width = Math.max(0, ...outline.map(([, right]) => right)) + GAP - leftmost;
  const height = Math.max(outline.length - 1, 0) * LEVEL + BOX + 2 * GAP;
  for (const root of roots) Object.assign(root, { x: root.offset - leftmost, y: GAP });
  const lines = [];
  for (const { children, x, y } of placed.toReversed()) {
    for (const child of children) {
      Object.assign(child, { x: x + child.offset, y: y + LEVEL });
      lines.push(`M${x} ${y + BOX}L${child.x} ${child.y}`);
    }
  }
  const boxes = placed.map(({ leaf, style, text, x, y, width }) =>
    svg(
      "g",
      { class: `${leaf ? "leaf" : "rule"} ${style ?? ""}` },
      svg("rect", { x: x - width / 2, y, width, height: BOX, rx: leaf ? 2 : 10 }),
      svg("text", { x, y: y + 15.5 }, text),
    ),
  );
  const viewBox = `0 0 ${width} ${height}`;
  const picture = svg(
    "svg",
    { class: "forest", role: "img", "aria-label": label, viewBox, preserveAspectRatio: "xMidYMin" },
    svg("path", { d: lines.join("") }),
    boxes,
  );
  Object.assign(picture.style, {
    minWidth: `${width * SMALLEST}px`,
    minHeight: `${height * SMALLEST}px`,
    maxWidth: `${width * LARGEST}px`,
  });
  return picture;
}
