"""A parse, step by step, as a textbook shows it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, Literal, overload

from attrs import frozen

from lrkit._copied.source import escape
from lrkit.diagnostics.errors import Diagnostic
from lrkit.runtime.log import LEXICAL_ERROR
from lrkit.tables.parser_tables import ParserTables

FORMATS = ("table", "tsv", "csv", "markdown", "json")

Action = Literal["shift", "reduce", "accept", "error"]

_Stack = tuple[int, int, "_Stack"] | None  # a state, the symbol that led to it, and the rest


@frozen(repr=False, eq=False)
class Step:
    """The parser as it stands before one action.

    Attributes:
        kind: `"shift"`, `"reduce"`, `"accept"` or `"error"`.
        number: The state shifted to, or the production reduced by; else None.
        position: How many tokens have been consumed.
    """

    kind: Action
    number: int | None
    position: int
    _stack: _Stack
    _trace: Trace

    def _unwound(self, limit: int | None = None) -> list[tuple[int, int]]:
        found: list[tuple[int, int]] = []
        stack = self._stack
        while stack and len(found) != limit:
            found.append(stack[:2])
            stack = stack[2]
        return found[::-1]

    @property
    def state(self) -> int:
        """The state on top."""
        return self._unwound(1)[0][0]

    @property
    def states(self) -> list[int]:
        return [state for state, _ in self._unwound()]

    @property
    def symbols(self) -> list[str]:
        return [self._trace._tables.textbook_names[symbol] for _, symbol in self._unwound()[1:]]

    @property
    def input(self) -> list[str]:
        """The terminals that remain, and `$`."""
        return self._trace.terminals[self.position :]

    @property
    def action(self) -> str:
        """Such as `shift 5` or `reduce F -> num`."""
        if self.kind == "reduce" and self.number is not None:
            return f"reduce {self._trace._production(self.number)}"
        return self.kind if self.number is None else f"shift {self.number}"

    def _cells(self, limit: int | None) -> list[str]:
        """With a limit, only the top of the stacks and the front of the input."""
        stack, labels = self._unwound(limit), self._trace._tables.textbook_names
        end = len(self._trace.terminals) if limit is None else self.position + limit
        deeper = ["…"] * (stack[0][1] >= 0)
        return [
            " ".join([*deeper, *(str(state) for state, _ in stack)]),
            " ".join([*deeper, *(labels[symbol] for _, symbol in stack if symbol >= 0)]),
            " ".join(self._trace.terminals[self.position : end])
            + " …" * (end < len(self._trace.terminals)),
            self.action,
        ]

    def __repr__(self) -> str:
        return f"<Step {' | '.join(self._cells(8))}>"


class _Rounds:
    """Notices when badly settled conflicts make the parser go round without reading.

    That is so once the same two states are on top again, and nothing beneath them was touched.
    """

    def __init__(self) -> None:
        self.depths: dict[tuple[int, int], int] = {}  # the deepest is the last

    def repeats(self, stack: Any, depth: int) -> bool:
        while self.depths and next(reversed(self.depths.values())) > depth:
            self.depths.popitem()
        top = stack[0], stack[2][0] if stack[2] else -1
        if top in self.depths:
            return True
        self.depths[top] = depth
        return False


class Trace(Sequence[Step]):
    """The steps of a parse, up to its end or its first error.

    Attributes:
        terminals: The terminal of each token, and `$`. A lexical error stands as its text.
        spans: The start and end of each.
        error: What went wrong, or None if the input was accepted.
    """

    def __init__(
        self,
        program: ParserTables,
        start: int,
        tokens: Sequence[tuple[int, int, int]],
        error: Diagnostic | None,
    ) -> None:
        self._tables = program
        self.error = error
        text = error.span._text if error else ""
        self.terminals = [
            (kind == LEXICAL_ERROR and escape(text[first:last][:24].strip()))
            or program.textbook_names[kind]
            for kind, first, last in tokens
        ]
        self.spans = [(first, last) for _, first, last in tokens]
        self._steps = list(self._follow(start, [kind for kind, _, _ in tokens]))

    def _follow(self, start: int, kinds: list[int]) -> Iterator[Step]:
        """The driver takes back the reductions that lead to an error. Here they are wanted."""
        table, position, depth = self._tables.parse_table, 0, 0
        stack: Any = (start, -1, None)
        rounds = _Rounds()
        while True:
            move = table.moves[stack[0] * table.width + kinds[position]]
            if not move or (self.error and rounds.repeats(stack, depth)):
                yield Step("error", None, position, stack, self)
                return
            if move > 0:
                yield Step("shift", move // table.width, position, stack, self)
                stack, depth = (move // table.width, kinds[position], stack), depth + 1
                if position < len(kinds) - 1:
                    position, rounds = position + 1, _Rounds()
            elif ~move < table.start_count:
                yield Step("accept", None, position, stack, self)
                return
            else:
                yield Step("reduce", ~move, position, stack, self)
                for _ in range(table.right_lengths[~move]):
                    stack = stack[2]
                left, depth = table.left_sides[~move], depth + 1 - table.right_lengths[~move]
                stack = (table.moves[stack[0] * table.width + left] // table.width, left, stack)

    def _production(self, number: int) -> str:
        table, labels = self._tables.parse_table, self._tables.textbook_names
        right = " ".join(labels[symbol] for symbol in table.right(number))
        return f"{labels[table.left_sides[number]]} -> {right or 'ε'}"

    @property
    def reductions(self) -> list[str]:
        """The productions used, in order."""
        return [step.action.removeprefix("reduce ") for step in self if step.kind == "reduce"]

    def lines(self, format: str = "table") -> Iterator[str]:
        """The trace as `"table"`, `"tsv"`, `"csv"`, `"markdown"` or `"json"`, a line at a time.

        A table shows at most 24 symbols of each stack and of the input.
        """
        from lrkit.views import tabular

        if format not in FORMATS:
            raise ValueError(f"there is no format {format!r}; choose from: {', '.join(FORMATS)}")
        header = ("states", "symbols", "input", "action")
        if format == "json":
            return self._json(header)
        rows = (step._cells(24 if format == "table" else None) for step in self)
        return tabular.lines(header, rows, "text" if format == "table" else format)

    def _json(self, keys: Sequence[str]) -> Iterator[str]:
        import json

        yield json.dumps({"accepted": not self.error, "reductions": self.reductions})[:-1] + ","
        yield '"steps": ['
        for step in self:
            yield json.dumps({key: getattr(step, key) for key in keys}) + "," * (
                step is not self[-1]
            )
        yield "]}"

    def __len__(self) -> int:
        return len(self._steps)

    @overload
    def __getitem__(self, index: int) -> Step: ...
    @overload
    def __getitem__(self, index: slice) -> list[Step]: ...
    def __getitem__(self, index: int | slice) -> Step | list[Step]:
        return self._steps[index]
