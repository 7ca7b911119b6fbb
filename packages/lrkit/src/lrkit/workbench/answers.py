"""The answer to each question that the page asks. Long ones are cut, and say so."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable
from functools import lru_cache
from itertools import islice
from typing import Any

from attrs import frozen

import lrkit

MAX_ROWS = 50_000  # tokens, or nodes
MAX_STEPS = 5_000
MAX_DIAGNOSTICS = 300
MAX_CONFLICTS = 50
MAX_EXPLAINED = 10  # conflicts whose causes are sought at every keystroke
MAX_ITEMS = 2_000
MAX_DRAWN_WHOLE = 40  # states
MAX_TABLE_WHOLE = 80  # states
TABLE_PAGE = 24  # states of a larger table

# Words meant for a program or a terminal, and what the page says in their place. Each ends its
# message, which keeps a user's own text from being taken for one.
_REWORDED = {
    "a grammar given as text cannot import files, unless it is given a folder$": (
        "the page cannot import files; name the grammar on the command line, which reads its imports"
    ),
    "no cause was looked for$": "see Conflicts",
    r"use --method (?=\w+$)": "choose the method ",
}


@frozen
class Question:
    grammar: str
    grammarName: str
    format: str
    method: str
    input: str
    state: int | None = None
    text: str = ""  # what to search for, or what to download

    @property
    def parser(self) -> lrkit.Parser:
        return _build(self.grammar, self.grammarName, self.format, self.method)

    def tree(self) -> Any:
        return self.parser.parse(self.input, recover=True, name="input")

    def state_within(self) -> int:
        return min(max(self.state or 0, 0), self.parser.automaton.states - 1)


@lru_cache(maxsize=4)
def _build(grammar: str, name: str, format: str, method: str) -> lrkit.Parser:
    """With no folder given, a grammar can import no file."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", lrkit.GrammarWarning)
        # The content decides unless the extension is needed: any format may be typed over an example.
        name = name.removesuffix(".lr")
        return lrkit.loads(
            grammar, format or None, name=name, method=method or None, allow_conflicts=True
        )


def answer(topic: str, question: Question) -> dict[str, Any]:
    try:
        return TOPICS[topic](question)
    except lrkit.GrammarError as error:
        return {"failed": "The grammar has errors.", "grammar": _listed(error.diagnostics)}
    except (lrkit.PluginError, lrkit.SourceError, LookupError, OSError) as error:
        return {"failed": str(error)}


def _reworded(message: str) -> str:
    for old, new in _REWORDED.items():
        message = re.sub(old, new, message)
    return message


def _listed(diagnostics: Any) -> list[dict[str, Any]]:
    shown = diagnostics[:MAX_DIAGNOSTICS]
    return [each.to_dict() | {"message": _reworded(each.message)} for each in shown]


def overview(question: Question) -> dict[str, Any]:
    report = question.parser.check(examples=False)
    if 0 < len(report.conflicts) <= MAX_EXPLAINED:
        report = question.parser.check()
    return {
        **{key: getattr(report, key) for key in ("method", "rules", "states", "ok")},
        "conflicts": len(report.conflicts),
        "grammar": _listed(report.diagnostics),
        "input": _listed(question.tree().errors),
    }


def tokens(question: Question) -> dict[str, Any]:
    found = question.parser.tokenize(question.input)
    return {"tokens": found[:MAX_ROWS], "cut": len(found) > MAX_ROWS}


def sets(question: Question) -> dict[str, Any]:
    automaton = question.parser.automaton
    return {
        "sets": [(rule, automaton.first[rule], automaton.follow[rule]) for rule in automaton.rules]
    }


def state(question: Question) -> dict[str, Any]:
    automaton, number = question.parser.automaton, question.state_within()
    nodes, row, rules = automaton.graph.nodes, automaton.row(number), set(automaton.rules)

    def brief(other: int) -> dict[str, Any]:
        return {"state": other, "conflict": bool(nodes[other]["conflict"])}

    targets = []
    for symbol, cell in row.items():
        if move := re.match(r"s?(\d+)", cell):
            item = nodes[int(move[1])]["items"].partition("\n")[0]
            targets.append(
                brief(int(move[1])) | {"symbol": symbol, "item": item, "goto": symbol in rules}
            )
    return brief(number) | {
        "items": automaton.items(number)[:MAX_ITEMS],
        "sources": [brief(other) for other in sorted(automaton.graph.predecessors(number))],
        "targets": targets,
    }


def _around(question: Question) -> int | None:
    return None if question.parser.automaton.states <= MAX_DRAWN_WHOLE else question.state_within()


def graph(question: Question) -> dict[str, Any]:
    automaton = question.parser.automaton
    small = automaton.states <= MAX_DRAWN_WHOLE
    return {"svg": automaton.to_svg() if small else None, "states": automaton.states}


def search(question: Question) -> dict[str, Any]:
    """The states with a kernel item that holds the text; those with the dot beside it come first."""
    wanted, found = " ".join(question.text.replace("→", "->").split()), []
    for number, facts in question.parser.automaton.graph.nodes(data=True):
        for item in facts["items"].split("\n", facts["kernel"])[: facts["kernel"]]:
            if wanted in item or wanted in " ".join(item.replace("•", "").split()):
                found.append((f"{wanted} •" not in item, number, item))
                break
    return {"found": [(number, item) for _, number, item in sorted(found)[:100]]}


def table(question: Question) -> dict[str, Any]:
    """The page of the table that holds the state, without the columns that are empty there."""
    automaton = question.parser.automaton
    page = MAX_TABLE_WHOLE if automaton.states <= MAX_TABLE_WHOLE else TABLE_PAGE
    first = question.state_within() // page * page
    rows = [automaton.row(n) for n in range(first, min(first + page, automaton.states))]
    used = set[str]().union(*rows)
    terminals, rules = (
        [s for s in each if s in used] for each in (automaton.terminals, automaton.rules)
    )
    return {
        "first": first,
        "page": page,
        "states": automaton.states,
        "terminals": terminals,
        "rules": rules,
        "rows": [[row.get(symbol, "") for symbol in (*terminals, *rules)] for row in rows],
        "productions": automaton.productions,
    }


def conflicts(question: Question) -> dict[str, Any]:
    found = question.parser.conflicts
    shown = [conflict.to_dict() for conflict in found[:MAX_CONFLICTS]]
    for plain, conflict in zip(shown, found, strict=False):
        plain["help"] = _reworded(plain["help"])
        for reading, own in zip(plain["readings"], conflict.readings, strict=True):
            reading |= {"start": own.span.start, "end": own.span.end}
    return {"conflicts": shown, "count": len(found), "rules": question.parser.automaton.rules}


def tree(question: Question) -> dict[str, Any]:
    walk, nodes = question.tree().walk(), []
    for node in islice(walk, MAX_ROWS):
        form = "missing" if node.is_missing else "token" if node.is_token else "rule"
        text = node.text[:80] if node.is_token else ""
        nodes.append((walk.depth, node.kind, node.field, node.start, node.end, form, text))
    return {"nodes": nodes, "cut": next(walk, None) is not None}


def trace(question: Question) -> dict[str, Any]:
    """Each step, with what it takes off the stack and what it puts on."""
    found, steps = question.parser.trace(question.input), []
    effects: dict[str, tuple[int, str]] = {}  # by action, as reading a stack costs its depth
    for number, step in enumerate(found[:MAX_STEPS]):
        if step.kind in ("shift", "reduce") and step.action not in effects:
            after = found[number + 1].symbols
            effects[step.action] = len(step.states) - len(after), after[-1]
        popped, symbol = effects.get(step.action, (0, None))
        steps.append((step.kind, step.action, step.state, step.position, popped, symbol))
    return {
        "steps": steps,
        "terminals": found.terminals[: MAX_STEPS + 100],
        "spans": found.spans[: MAX_STEPS + 100],
        "cut": len(found) > MAX_STEPS,
        "error": found.error and found.error.message,
    }


def download(question: Question) -> dict[str, Any]:
    parser = question.parser
    files: dict[str, Callable[[], str]] = {
        "automaton.dot": lambda: parser.automaton.to_dot(),
        "automaton.svg": lambda: parser.automaton.to_svg(_around(question)),
        "tree.dot": lambda: str(question.tree().render("dot")),
        "tree.svg": lambda: str(question.tree().render("svg")),
        "table.csv": lambda: parser.automaton.table("csv"),
        "trace.csv": lambda: "\n".join(parser.trace(question.input).lines("csv")) + "\n",
    }
    return {"content": files[question.text]()}


TOPICS: dict[str, Callable[[Question], dict[str, Any]]] = {
    function.__name__: function
    for function in (
        overview,
        tokens,
        sets,
        state,
        graph,
        search,
        table,
        conflicts,
        tree,
        trace,
        download,
    )
}
