// Draws one state between those that lead to it and those that it leads to.
// The parts have the classes and ids of Graphviz's, so both pictures look and act alike.

import { svg } from "../dom.js";
import { CHARACTER_WIDTH } from "./forest.js";

const LINE_HEIGHT = 19; // Sizes are in pixels.
const PADDING = 7;
const GAP = 6;
const MAX_LINES = 10; // The items shown of the central state.
const MAX_ITEM = 36; // characters
const MAX_SYMBOL = 16; // characters
const MAX_SOURCES = 12; // The states shown that lead to it.

/** An item, cut down to the part around its dot. */
function shortItem(item) {
  const letters = [...item];
  const end = Math.max(MAX_ITEM, Math.min(letters.indexOf("•") + MAX_ITEM / 2, letters.length));
  const [before, after] = [end > MAX_ITEM ? "…" : "", end < letters.length ? "…" : ""];
  return before + letters.slice(end - MAX_ITEM, end).join("") + after;
}

const shortSymbol = (symbol) =>
  [...symbol].length > MAX_SYMBOL ? `${[...symbol].slice(0, MAX_SYMBOL - 1).join("")}…` : symbol;

const widthOf = (lines) => Math.max(0, ...lines.map((line) => [...line].length)) * CHARACTER_WIDTH;

/** Places boxes in a column that is centred on y = 0. Returns the x of its right edge. */
function stack(boxes, x) {
  const width = widthOf(boxes.flatMap(({ lines }) => lines)) + 2 * PADDING;
  for (const box of boxes)
    Object.assign(box, { x, width, height: box.lines.length * LINE_HEIGHT + PADDING });
  let y = -boxes.reduce((sum, { height }) => sum + height + GAP, -GAP) / 2;
  for (const box of boxes) {
    Object.assign(box, { y, middle: y + box.height / 2 });
    y += box.height + GAP;
  }
  return x + width;
}

const node = ({ state, conflict, lines, x, y, width, height }) =>
  svg(
    "g",
    { class: conflict ? "node clash" : "node", id: `state-${state}` },
    svg("rect", { x, y, width, height, rx: 8 }),
    lines.map((line, row) => svg("text", { x: x + PADDING, y: y + (row + 1) * LINE_HEIGHT - 2 }, line)),
  );

/**
 * The edges into a column share one vertical line, since a hundred curves could not be told apart.
 * `straight` is the length of the last, horizontal part, which carries the symbol.
 */
function edge(from, to, symbol, straight) {
  const y = to.middle;
  const trunk = `M${from.x + from.width} ${from.middle}H${to.x - straight}V${y}`;
  return svg(
    "g",
    { class: "edge" },
    svg("path", { d: trunk, fill: "none" }),
    svg("path", { d: `M${to.x - straight} ${y}H${to.x}`, "stroke-dasharray": to.goto && "5 2" }),
    svg("polygon", { points: `${to.x},${y} ${to.x - 8},${y - 4} ${to.x - 8},${y + 4}` }),
    svg("text", { x: to.x - 12, y: y - 6, "text-anchor": "end" }, shortSymbol(symbol)),
  );
}

export function neighbourhood({ state, conflict, items, sources, targets }) {
  const shown = items.slice(0, MAX_LINES).map(([text]) => text);
  const more = items.length > shown.length ? [`… ${items.length - shown.length} more`] : [];
  const centre = { state, conflict, lines: [`I${state}`, ...shown.map(shortItem), ...more] };
  const others = sources.filter((source) => source.state !== state).slice(0, MAX_SOURCES);
  const before = others.map((source) => ({ ...source, lines: [`I${source.state}`] }));
  const after = targets.map((target) => ({
    ...target,
    lines: [`I${target.state}  ${shortItem(target.item)}`],
  }));

  const straight = widthOf(after.map(({ symbol }) => shortSymbol(symbol))) + 22;
  const left = before.length ? stack(before, GAP) + 36 : GAP;
  const middle = stack([centre], left);
  const width = (after.length ? stack(after, middle + 16 + straight) : middle) + GAP;
  const boxes = [centre, ...before, ...after];
  const top = Math.min(...boxes.map(({ y }) => y)) - 2 * GAP;
  return svg(
    "svg",
    { class: "near", width, height: -2 * top, viewBox: `0 ${top} ${width} ${-2 * top}` },
    before.map((source) => edge(source, centre, "", 20)),
    after.map((target) => edge(centre, target, target.symbol, straight)),
    boxes.map(node),
  );
}
