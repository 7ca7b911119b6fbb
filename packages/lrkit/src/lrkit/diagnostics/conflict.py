"""A conflict as users receive it: the competing actions, an example of each, and the fix."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Literal

from attrs import frozen

from lrkit.diagnostics.spans import Span

Cause = Literal["precedence", "dangling-else", "method", "ambiguity", "lookahead", "unknown"]

DOT = "•"


@frozen
class Derivation:
    """A `symbol`, as the grammar spells it, and the `children` that it derives.

    `children` is None for a symbol that is not expanded, and empty for an empty production. One
    leaf, whose symbol is `•`, marks the point of the conflict.
    """

    symbol: str
    children: tuple[Derivation, ...] | None = None

    def walk(self) -> Iterator[Derivation]:
        """Every node, each before its children."""
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending += reversed(node.children or ())

    def leaves(self) -> list[str]:
        return [node.symbol for node in self.walk() if node.children is None]

    def draw(self) -> list[str]:
        """The derivation as lines of text. Leaves that are next to each other share a line."""
        lines = []
        # Each entry has the prefix of a node's own line, that of the lines below it, and the node.
        pending = [("", "", self)]
        while pending:
            lead, guides, node = pending.pop()
            lines.append(lead + node.symbol + (" (empty)" if node.children == () else ""))
            rows: list[Derivation] = []
            for child in node.children or ():
                if rows and rows[-1].children is None and child.children is None:
                    child = Derivation(f"{rows.pop().symbol} {child.symbol}")
                rows.append(child)
            for from_last, row in enumerate(reversed(rows)):
                joint, below = ("├─ ", "│  ") if from_last else ("└─ ", "   ")
                pending.append((guides + joint, guides + below, row))
        return lines

    def to_list(self) -> list[tuple[str, int | None]]:
        """Each node's symbol and count of children, in the order of `walk`.

        The list is flat because readers of JSON limit how deeply it may nest.
        """
        return [(n.symbol, None if n.children is None else len(n.children)) for n in self.walk()]


@frozen
class Reading:
    """One of the actions that compete.

    Attributes:
        action: `"shift"` or `"reduce"`.
        item: The alternative that calls for it, with a dot at the point reached.
        span: Where the grammar has that alternative.
        derivation: An example that needs this action. Only two readings of a conflict have one.
    """

    action: Literal["shift", "reduce"]
    item: str
    span: Span
    derivation: Derivation | None


@frozen
class Conflict:
    """A state in which a token calls for several actions.

    Attributes:
        state: Its number in the automaton.
        token: The name of the lookahead.
        kind: `"shift/reduce"` or `"reduce/reduce"`.
        example: The names of the fewest symbols that lead to the conflict, then the token.
        ambiguous: True if both derivations are of one sentence. False if there is no such
            sentence. None if the search ran out of steps.
        readings: The actions.
        cause: `"precedence"`, `"dangling-else"`, `"method"`, `"ambiguity"` or `"lookahead"`; or
            `"unknown"`, if no examples were sought, or the search for them gave up.
        help: What to do.
        fix: Lines to add to the grammar. A rebuild with them has shown that they work.
    """

    state: int
    token: str
    kind: Literal["shift/reduce", "reduce/reduce"]
    example: tuple[str, ...]
    ambiguous: bool | None
    readings: tuple[Reading, ...]
    cause: Cause
    help: str
    fix: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """The form that `lrkit check --json` prints."""
        plain = ("state", "token", "kind", "ambiguous", "cause", "help")
        return {
            **{name: getattr(self, name) for name in plain},
            "example": list(self.example),
            "fix": list(self.fix),
            "readings": [
                {
                    "action": reading.action,
                    "item": reading.item,
                    **{name: getattr(reading.span, name) for name in ("file", "line", "column")},
                    "derivation": reading.derivation and reading.derivation.to_list(),
                }
                for reading in self.readings
            ],
        }
