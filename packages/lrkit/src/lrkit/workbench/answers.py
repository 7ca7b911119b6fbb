"""Computes the answer to each question that the page asks, as data for JSON.

There is a function for each topic. A long answer is cut short, and its key "cut" or "count" says so.
A row of a long list is a NamedTuple, which JSON writes as an array. The page's scripts unpack those
arrays, so they depend on the order of the fields.
"""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

from attrs import frozen

import lrkit

MAX_ROWS = 50_000  # Of the list of tokens, or of nodes.
MAX_STEPS = 5_000  # Of a trace.
MAX_TRACE_TOKENS = MAX_STEPS + 100  # The last step shown still has some input ahead of it.
MAX_DIAGNOSTICS = 300
MAX_CONFLICTS = 50
MAX_EXPLAINED = 10  # With more conflicts than this, finding their causes at each edit is too slow.
MAX_ITEMS = 2_000  # Of one state.
MAX_SEARCH_HITS = 100
MAX_TOKEN_TEXT = 80  # The characters of a token that the tree shows.
MAX_DRAWN_WHOLE = 40  # With more states than this, only the states around one are drawn.
MAX_TABLE_WHOLE = 80  # With more states than this, the table is split into pages.
TABLE_PAGE_SIZE = 24  # states

# Some of lrkit's advice suits a program or a terminal, so the page has words of its own for it. No
# diagnostic code singles these messages out. Each pattern matches only at the end of a message, so
# that it cannot match a user's text that the message quotes.
_REWORDINGS = {
    "a grammar given as text cannot import files, unless it is given a folder$": (
        "the page cannot import files; name the grammar on the command line, which reads its imports"
    ),
    "no cause was looked for$": "see Conflicts",
    r"use --method (?=\w+$)": "choose the method ",
}


@frozen
class Question:
    """What the page sends with a topic. The fields are spelt as they are in its JSON."""

    grammar: str
    grammarName: str  # The grammar's file name.
    format: str  # It is empty if the format is to be detected.
    method: str  # It is empty for the default.
    input: str
    state: int | None = None  # The state that the question is about, if any.
    text: str = ""  # What to search for, or the name of the file to download.

    @property
    def parser(self) -> lrkit.Parser:
        return _build_parser(self.grammar, self.grammarName, self.format, self.method)

    def tree(self) -> Any:
        return self.parser.parse(self.input, recover=True, name="input")

    def clamped_state(self) -> int:
        """The nearest state that exists, since an edit may have made the automaton smaller."""
        return min(max(self.state or 0, 0), self.parser.automaton.states - 1)


class SearchHit(NamedTuple):
    state: int
    item: str


class NodeRow(NamedTuple):
    depth: int
    kind: str
    field: str | None
    start: int
    end: int
    form: str  # "rule", "token", or "missing" for a node that recovery inserted.
    text: str  # It is empty except for a token.


class StepRow(NamedTuple):
    kind: str  # "shift", "reduce", "accept" or "error".
    action: str  # The same in full, such as "reduce E -> T".
    state: int  # The top of the stack before the step.
    position: int  # The index of the lookahead among the tokens.
    popped: int  # How many symbols the step takes off the stack.
    pushed: str | None  # The symbol that it then puts on.


@lru_cache(maxsize=4)
def _build_parser(grammar: str, name: str, format: str, method: str) -> lrkit.Parser:
    """No folder is given, so a grammar from the page cannot import files."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", lrkit.GrammarWarning)
        # A user may type any format over an example named *.lr, so its content must decide.
        name = name.removesuffix(".lr")
        return lrkit.loads(
            grammar, format or None, name=name, method=method or None, allow_conflicts=True
        )


def answer(topic: str, question: Question) -> dict[str, Any]:
    """If there is no answer, the key "failed" says why."""
    try:
        return TOPICS[topic](question)
    except lrkit.GrammarError as error:
        return {
            "failed": "The grammar has errors.",
            "grammar": _diagnostics_as_json(error.diagnostics),
        }
    except (lrkit.PluginError, lrkit.SourceError, LookupError, OSError) as error:
        return {"failed": str(error)}


def _reword(message: str) -> str:
    for pattern, replacement in _REWORDINGS.items():
        message = re.sub(pattern, replacement, message)
    return message


def _diagnostics_as_json(diagnostics: Any) -> list[dict[str, Any]]:
    shown = diagnostics[:MAX_DIAGNOSTICS]
    return [diagnostic.to_dict() | {"message": _reword(diagnostic.message)} for diagnostic in shown]


def overview(question: Question) -> dict[str, Any]:
    """The counts for the page's header, and the diagnostics of both texts. Each edit asks for it."""
    report = question.parser.check(examples=False)
    if 0 < len(report.conflicts) <= MAX_EXPLAINED:
        report = question.parser.check()
    return {
        "method": report.method,
        "rules": report.rules,
        "states": report.states,
        "ok": report.ok,
        "conflicts": len(report.conflicts),
        "grammar": _diagnostics_as_json(report.diagnostics),
        "input": _diagnostics_as_json(question.tree().errors),
    }


def tokens(question: Question) -> dict[str, Any]:
    token_list = question.parser.tokenize(question.input)
    return {"tokens": token_list[:MAX_ROWS], "cut": len(token_list) > MAX_ROWS}


def sets(question: Question) -> dict[str, Any]:
    """Each rule with its FIRST and its FOLLOW."""
    automaton = question.parser.automaton
    return {
        "sets": [(rule, automaton.first[rule], automaton.follow[rule]) for rule in automaton.rules]
    }


def state(question: Question) -> dict[str, Any]:
    """One state's items, the states that lead to it, and the states that it leads to."""
    automaton = question.parser.automaton
    number = question.clamped_state()
    nodes = automaton.graph.nodes
    rules = set(automaton.rules)

    def summary(state: int) -> dict[str, Any]:
        return {"state": state, "conflict": bool(nodes[state]["conflict"])}

    targets = []
    for symbol, cell in automaton.row(number).items():
        if transition := re.match(r"s?(\d+)", cell):  # A shift is like "s4", and a goto like "4".
            target = int(transition[1])
            first_item, _, _ = nodes[target]["items"].partition("\n")
            targets.append(
                summary(target) | {"symbol": symbol, "item": first_item, "goto": symbol in rules}
            )
    return summary(number) | {
        "items": automaton.items(number)[:MAX_ITEMS],
        "sources": [summary(source) for source in sorted(automaton.graph.predecessors(number))],
        "targets": targets,
    }


def graph(question: Question) -> dict[str, Any]:
    """A picture of the whole automaton, if it is small enough."""
    automaton = question.parser.automaton
    small = automaton.states <= MAX_DRAWN_WHOLE
    return {"svg": automaton.to_svg() if small else None, "states": automaton.states}


def search(question: Question) -> dict[str, Any]:
    """The states with a kernel item that holds the text. Those with the dot just after it come first."""
    query = " ".join(question.text.replace("→", "->").split())
    best_hits: list[SearchHit] = []
    other_hits: list[SearchHit] = []
    for number, node in sorted(question.parser.automaton.graph.nodes.items()):
        kernel_size = node["kernel"]
        for item in node["items"].split("\n", kernel_size)[:kernel_size]:
            without_dot = " ".join(item.replace("•", "").split())
            if query in item or query in without_dot:
                hits = best_hits if f"{query} •" in item else other_hits
                hits.append(SearchHit(number, item))
                break
    return {"found": (best_hits + other_hits)[:MAX_SEARCH_HITS]}


def table(question: Question) -> dict[str, Any]:
    """The page of the table that holds the state, without the columns that are empty there."""
    automaton = question.parser.automaton
    page_size = MAX_TABLE_WHOLE if automaton.states <= MAX_TABLE_WHOLE else TABLE_PAGE_SIZE
    first = question.clamped_state() // page_size * page_size
    rows = [
        automaton.row(state) for state in range(first, min(first + page_size, automaton.states))
    ]
    used = set[str]().union(*rows)
    terminals = [terminal for terminal in automaton.terminals if terminal in used]
    rules = [rule for rule in automaton.rules if rule in used]
    return {
        "first": first,
        "page": page_size,
        "states": automaton.states,
        "terminals": terminals,
        "rules": rules,
        "rows": [[row.get(symbol, "") for symbol in (*terminals, *rules)] for row in rows],
        "productions": automaton.productions,
    }


def conflicts(question: Question) -> dict[str, Any]:
    """Each conflict, with the offsets in the grammar that the page needs to go to its items."""
    all_conflicts = question.parser.conflicts
    shown = []
    for conflict in all_conflicts[:MAX_CONFLICTS]:
        data = conflict.to_dict()
        data["help"] = _reword(data["help"])
        for reading_data, reading in zip(data["readings"], conflict.readings, strict=True):
            reading_data |= {"start": reading.span.start, "end": reading.span.end}
        shown.append(data)
    return {
        "conflicts": shown,
        "count": len(all_conflicts),
        "rules": question.parser.automaton.rules,
    }


def tree(question: Question) -> dict[str, Any]:
    """The nodes of the input's tree, in pre-order."""
    walk = question.tree().walk()
    nodes = []
    for node in islice(walk, MAX_ROWS):
        if node.is_missing:
            form = "missing"
        elif node.is_token:
            form = "token"
        else:
            form = "rule"
        text = node.text[:MAX_TOKEN_TEXT] if node.is_token else ""
        nodes.append(NodeRow(walk.depth, node.kind, node.field, node.start, node.end, form, text))
    return {"nodes": nodes, "cut": next(walk, None) is not None}


def trace(question: Question) -> dict[str, Any]:
    """The steps of the parse. The page rebuilds the stacks from what each step pops and pushes."""
    steps = question.parser.trace(question.input)
    rows = []
    # For each action, how many symbols it pops and which it pushes. Reading a step's stack takes
    # time in proportion to its depth, so this is worked out only once for each action.
    effects: dict[str, tuple[int, str]] = {}
    for number, step in enumerate(steps[:MAX_STEPS]):
        if step.kind in ("shift", "reduce") and step.action not in effects:
            symbols_after = steps[number + 1].symbols
            effects[step.action] = len(step.states) - len(symbols_after), symbols_after[-1]
        popped, pushed = effects.get(step.action, (0, None))
        rows.append(StepRow(step.kind, step.action, step.state, step.position, popped, pushed))
    return {
        "steps": rows,
        "terminals": steps.terminals[:MAX_TRACE_TOKENS],
        "spans": steps.spans[:MAX_TRACE_TOKENS],
        "cut": len(steps) > MAX_STEPS,
        "error": steps.error and steps.error.message,
    }


def _central_state(question: Question) -> int | None:
    """The state to draw the automaton around, or None to draw it whole."""
    return None if question.parser.automaton.states <= MAX_DRAWN_WHOLE else question.clamped_state()


def download(question: Question) -> dict[str, Any]:
    """The content of the file that `question.text` names."""
    parser = question.parser
    files: dict[str, Callable[[], str]] = {
        "automaton.dot": lambda: parser.automaton.to_dot(),
        "automaton.svg": lambda: parser.automaton.to_svg(_central_state(question)),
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
