// The list of errors and warnings, and the summary in the header.

import { button, counted, el } from "./dom.js";

/** Shows the answer to "overview". `editors` has the keys "grammar" and "input", as it does. */
export function showStatus(answer, editors) {
  const rows = [];
  for (const [which, editor] of Object.entries(editors)) {
    const diagnostics = answer[which] ?? [];
    editor.underline(diagnostics);
    for (const { severity, message, line, column, start, end, notes } of diagnostics) {
      const help = which === "input" ? notes.find((note) => note.startsWith("help:")) : null;
      const label = [
        el("b", {}, `${which} ${line}:${column}`),
        ` ${message}`,
        help && el("i", {}, ` ${help}`),
      ];
      rows.push(button(label, () => editor.goTo(start, end), { class: `problem ${severity}` }));
    }
  }
  if (answer.failed && !rows.length) rows.push(el("p", { class: "problem error" }, answer.failed));
  if (!answer.failed && !answer.input.length)
    rows.push(el("p", { class: "problem fine" }, "The input is accepted."));
  document.getElementById("status").replaceChildren(...rows);
  const summary = document.getElementById("summary");
  summary.className = answer.failed || !answer.ok ? "bad" : "";
  summary.textContent = summaryOf(answer);
}

function summaryOf(answer) {
  if (answer.failed) return answer.grammar ? "no parser" : "no answer";
  return [
    counted(answer.rules, "rule"),
    counted(answer.states, "state"),
    counted(answer.conflicts, "conflict"),
  ].join(" · ");
}
