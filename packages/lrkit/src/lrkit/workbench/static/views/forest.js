// Draws trees side by side. Their nodes come in post-order, as {label, count, leaf, style}, where
// `count` is the number of children.
//
// The layout works from the leaves up. Each subtree has an outline: its [left, right] extent at each
// level. Siblings are moved together until their outlines nearly touch, and their parent is centred
// above them. The idea is that of Reingold and Tilford, "Tidier Drawings of Trees" (1981).

import { svg } from "../dom.js";

export const CHARACTER_WIDTH = 8.5; // Sizes are in pixels.
const GAP = 6;
const LEVEL_HEIGHT = 42;
const BOX_HEIGHT = 23;
const MAX_LABEL = 28; // characters
const [MIN_SCALE, MAX_SCALE] = [0.8, 1.5]; // How far a drawing is scaled to fit its box.

/** The offset of each tree, when each is pushed as far left as those before it allow. */
function pushLeft(outlines) {
  const rightEdge = [];
  return outlines.map((outline) => {
    const needs = outline.slice(0, rightEdge.length).map(([left], level) => rightEdge[level] + GAP - left);
    const offset = Math.max(0, ...needs);
    outline.forEach(([, right], level) => (rightEdge[level] = offset + right));
    return offset;
  });
}

/** Sets siblings' offsets from their middle, and returns their joint outline. */
function pack(trees) {
  const outlines = trees.map((tree) => tree.outline);
  const mirrored = outlines.map((outline) => outline.map(([left, right]) => [-right, -left]));
  // The mean of a push to each side puts a small tree midway between two large ones.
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

/** Returns an SVG picture, which has a `g` element for each node, in the order given. */
export function forest(nodes, label) {
  const roots = [];
  const placed = nodes.map((node) => {
    const children = roots.splice(roots.length - node.count);
    const letters = [...node.label];
    if (letters.length > MAX_LABEL) letters.splice(MAX_LABEL - 1, Infinity, "…");
    const width = letters.length * CHARACTER_WIDTH + 12;
    const outline = [[-width / 2, width / 2], ...pack(children)];
    roots.push({ ...node, text: letters.join(""), children, width, outline });
    return roots.at(-1);
  });
  const outline = pack(roots);
  const leftmost = Math.min(0, ...outline.map(([left]) => left)) - GAP;
  const width = Math.max(0, ...outline.map(([, right]) => right)) + GAP - leftmost;
  const height = Math.max(outline.length - 1, 0) * LEVEL_HEIGHT + BOX_HEIGHT + 2 * GAP;
  for (const root of roots) Object.assign(root, { x: root.offset - leftmost, y: GAP });
  const lines = [];
  for (const { children, x, y } of placed.toReversed()) {
    for (const child of children) {
      Object.assign(child, { x: x + child.offset, y: y + LEVEL_HEIGHT });
      lines.push(`M${x} ${y + BOX_HEIGHT}L${child.x} ${child.y}`);
    }
  }
  const boxes = placed.map(({ leaf, style, text, x, y, width }) =>
    svg(
      "g",
      { class: `${leaf ? "leaf" : "rule"} ${style ?? ""}` },
      svg("rect", { x: x - width / 2, y, width, height: BOX_HEIGHT, rx: leaf ? 2 : 10 }),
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
    minWidth: `${width * MIN_SCALE}px`,
    minHeight: `${height * MIN_SCALE}px`,
    maxWidth: `${width * MAX_SCALE}px`,
  });
  return picture;
}
