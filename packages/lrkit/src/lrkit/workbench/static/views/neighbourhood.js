// Draws one state between those that lead to it and those that it leads to.
// The parts have the classes and ids of Graphviz's, so both pictures look and act alike.

import { svg } from "../dom.js";
import { CHARACTER } from "./forest.js";

const [LINE, PADDING, GAP] = [19, 7, 6];
const [MAX_LINES, MAX_ITEM, MAX_SYMBOL, MAX_SOURCES] = [10, 36, 16, 12];

/** An item, cut down to the part around its dot. */
function shortened(item) {
  const letters = [...item];
  const end = Math.max(MAX_ITEM, Math.min(letters.indexOf("•") + MAX_ITEM / 2, letters.length));
  const [before, after] = [end > MAX_ITEM ? "…" : "", end < letters.length ? "…" : ""];
  return before + letters.slice(end - MAX_ITEM, end).join("") + after;
}

const named = (symbol) =>
  [...symbol].length > MAX_SYMBOL ? `${[...symbol].slice(0, MAX_SYMBOL - 1).join("")}…` : symbol;

const widthOf = (lines) => Math.max(0, ...lines.map((line) => [...line].length)) * CHARACTER;

/** Stacks boxes about the height 0, and returns where the column ends on the right. */
function stack(boxes, x) {
  const width = widthOf(boxes.flatMap(({ lines }) => lines)) + 2 * PADDING;
  for (const box of boxes)
    Object.assign(box, { x, width, height: box.lines.length * LINE + PADDING });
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
    lines.map((line, row) => svg("text", { x: x + PADDING, y: y + (row + 1) * LINE - 2 }, line)),
  );

/** Edges share one upright line, as a hundred curves would make a smear. */
function edge(from, to, symbol, straight) {
  const y = to.middle;
  const trunk = `M${from.x + from.width} ${from.middle}H${to.x - straight}V${y}`;
  return svg(
    "g",
    { class: "edge" },
    svg("path", { d: trunk, fill: "none" }),
    svg("path", { d: `M${to.x - straight} ${y}H${to.x}`, "stroke-dasharray": to.goto && "5 2" }),
    svg("polygon", { points: `${to.x},${y} ${to.x - 8},${y - 4} ${to.x - 8},${y + 4}` }),
    svg("text", { x: to.x - 12, y: y - 6, "text-anchor": "end" }, named(symbol)),
  );
}

export function neighbourhood({ state, conflict, items, sources, targets }) {
  const shown = items.slice(0, MAX_LINES).map(([text]) => text);
  const more = items.length > shown.length ? [`… ${items.length - shown.length} more`] : [];
  const centre = { state, conflict, lines: [`I${state}`, ...shown.map(shortened), ...more] };
  const others = sources.filter((source) => source.state !== state).slice(0, MAX_SOURCES);
  const before = others.map((source) => ({ ...source, lines: [`I${source.state}`] }));
  const after = targets.map((target) => ({
    ...target,
    lines: [`I${target.state}  ${shortened(target.item)}`],
  }));

  const straight = widthOf(after.map(({ symbol }) => named(symbol))) + 22;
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
