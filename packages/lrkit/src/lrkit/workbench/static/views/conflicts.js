// The Conflicts view: a card for each conflict, with an example, its derivations and advice.

import { button, el, notice } from "../dom.js";
import { forest } from "./forest.js";

// By a conflict's `ambiguous`, which is null if the search could not tell.
const VERDICTS = {
  true: "The grammar is ambiguous: one sentence has both derivations.",
  false: "No sentence has both derivations, but the state cannot tell them apart.",
  null: "No ambiguity was found, but the state cannot tell these derivations apart.",
};

/**
 * Converts a derivation to the nodes that `forest` takes. It comes in pre-order, as pairs of a symbol
 * and its number of children. That number is null for a symbol that is not expanded.
 */
function inPostOrder(derivation, rules) {
  const nodes = [];
  const open = []; // The nodes that are still `waiting` for some of their children.
  for (const [label, count] of derivation) {
    const style = label === "•" ? "dot" : "";
    const leaf = count === null && !rules.includes(label);
    open.push({ label, count: count ?? 0, leaf, style, waiting: count ?? 0 });
    while (open.at(-1)?.waiting === 0) {
      nodes.push(open.pop());
      if (open.length) open.at(-1).waiting--;
    }
  }
  return nodes;
}

export async function conflicts({ ask, grammar, place, open, setMethod }) {
  const { conflicts: found, count, rules } = await ask("conflicts");
  if (!count) return { element: notice("The grammar has no conflicts under this method.") };
  const reading = ({ action, item, line, start, end, derivation }) =>
    el(
      "figure",
      {},
      el(
        "figcaption",
        {},
        el("b", { class: action }, `${action} `),
        button(item, () => grammar.goTo(start, end), {
          class: "link",
          title: `Go to line ${line}`,
        }),
      ),
      derivation &&
        el(
          "div",
          { class: "drawing" },
          forest(inPostOrder(derivation, rules), `The derivation that needs the ${action}`),
        ),
    );
  const toState = (state) => () => {
    place.state = state;
    open("Automaton");
  };
  const offer = (method) => [" ", button(`Try ${method}`, () => setMethod(method))];
  const cards = found.map(
    ({ state, token, kind, example, ambiguous, readings, cause, help, fix }) =>
      el(
        "article",
        { class: "conflict" },
        el(
          "h3",
          {},
          `${kind} on `,
          el("span", { class: "chip" }, token),
          " in ",
          button(`state ${state}`, toState(state), { class: "link" }),
        ),
        el(
          "p",
          {},
          "At ",
          el("code", {}, [...example.slice(0, -1), "•", token].join(" ")),
          ". ",
          VERDICTS[ambiguous],
        ),
        el("div", { class: "readings" }, readings.map(reading)),
        el(
          "p",
          { class: "help" },
          el("b", {}, "Help: "),
          help,
          cause === "method" && offer(help.match(/method (\w+)$/)?.[1] ?? "ielr"),
        ),
        fix.length > 0 && el("pre", {}, fix.join("\n")),
      ),
  );
  const more =
    count > found.length && notice(`lrkit check lists the other ${count - found.length}.`);
  return {
    element: el("div", { class: "scroll", tabindex: 0, "aria-label": "Conflicts" }, cards, more),
  };
}
