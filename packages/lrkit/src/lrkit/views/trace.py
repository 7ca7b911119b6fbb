"""A parse, step by step, as a textbook shows it: the stack, the input and the action.

The steps come from a small LR driver in this module, not from the real driver's log. The real one
undoes the reductions that lead to an error, and a trace should show them.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, Literal, overload

from attrs import frozen

from lrkit._copied import arguments
from lrkit._copied.source import escape
from lrkit.diagnostics.errors import Diagnostic
from lrkit.runtime.log import LEXICAL_ERROR
from lrkit.tables.parser_tables import ParserTables

FORMATS = ("table", "tsv", "csv", "markdown", "json")

Action = Literal["shift", "reduce", "accept", "error"]

_TABLE_SYMBOLS = 24  # A table shows at most this many symbols of each stack and of the input.
_REPR_SYMBOLS = 8  # The same for the `repr` of a step.
_MAX_ERROR_TEXT = 24  # A lexical error is shown as this many characters of its text at most.

# A stack is a linked list, so that all the steps can share its lower parts. An entry is a state,
# the symbol that led to it, and the stack below it.
_Stack = tuple[int, int, "_Stack"] | None
_NO_SYMBOL = -1  # The symbol of the start state.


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

    def _entries(self, limit: int | None = None) -> list[tuple[int, int]]:
        """The state and symbol of each entry of the stack, or of the top `limit`, bottom first."""
        entries: list[tuple[int, int]] = []
        stack = self._stack
        while stack and len(entries) != limit:
            state, symbol, stack = stack
            entries.append((state, symbol))
        return entries[::-1]

    @property
    def state(self) -> int:
        """The state on top."""
        ((state, _),) = self._entries(1)
        return state

    @property
    def states(self) -> list[int]:
        """The stack of states, from the bottom up."""
        return [state for state, _ in self._entries()]

    @property
    def symbols(self) -> list[str]:
        """The stack of symbols, from the bottom up."""
        return [self._trace._tables.textbook_names[symbol] for _, symbol in self._entries()[1:]]

    @property
    def input(self) -> list[str]:
        """The terminals that remain, and `$`."""
        return self._trace.terminals[self.position :]

    @property
    def action(self) -> str:
        """Such as `shift 5` or `reduce F -> num`."""
        if self.kind == "reduce" and self.number is not None:
            return f"reduce {self._trace._production_text(self.number)}"
        return self.kind if self.number is None else f"shift {self.number}"

    def _cells(self, limit: int | None) -> list[str]:
        """The step as a row of text. A limit keeps the top of the stacks and the front of the input."""
        names = self._trace._tables.textbook_names
        entries = self._entries(limit)
        states = " ".join([str(state) for state, _ in entries])
        symbols = " ".join([names[symbol] for _, symbol in entries if symbol != _NO_SYMBOL])
        _, lowest_symbol = entries[0]
        if lowest_symbol != _NO_SYMBOL:
            states = f"… {states}"
            symbols = f"… {symbols}"
        terminals = self._trace.terminals
        end = len(terminals) if limit is None else self.position + limit
        remaining = " ".join(terminals[self.position : end])
        if end < len(terminals):
            remaining += " …"
        return [states, symbols, remaining, self.action]

    def __repr__(self) -> str:
        return f"<Step {' | '.join(self._cells(_REPR_SYMBOLS))}>"


class _LoopDetector:
    """Notices when badly settled conflicts make the parser loop without consuming a token.

    That is so once the same two states are on top again, and nothing beneath them was popped.

    Attributes:
        depths: For each pair of states that has been on top, the depth of the stack then. The
            depths never fall from one entry to the next.
    """

    def __init__(self) -> None:
        self.depths: dict[tuple[int, int], int] = {}

    def is_looping(self, stack: Any, depth: int) -> bool:
        """Call it before each step."""
        while self.depths and next(reversed(self.depths.values())) > depth:
            self.depths.popitem()
        state, _, below = stack
        state_below = -1
        if below:
            state_below, _, _ = below
        if (state, state_below) in self.depths:
            return True
        self.depths[state, state_below] = depth
        return False


class Trace(Sequence[Step]):
    """The steps of a parse, up to its end or its first error.

    Attributes:
        terminals: The terminal of each token, and `$`. A lexical error stands as its text.
        spans: The start and end of each token.
        error: What went wrong, or None if the input was accepted.
    """

    def __init__(
        self,
        program: ParserTables,
        start: int,
        tokens: Sequence[tuple[int, int, int]],
        error: Diagnostic | None,
    ) -> None:
        # `start` is the number of the start rule. A token is its terminal, its start and its end.
        self._tables = program
        self.error = error
        text = error.span._text if error else ""
        self.terminals: list[str] = []
        for terminal, first, end in tokens:
            name = program.textbook_names[terminal]
            if terminal == LEXICAL_ERROR:
                name = escape(text[first:end][:_MAX_ERROR_TEXT].strip()) or name
            self.terminals.append(name)
        self.spans = [(first, end) for _, first, end in tokens]
        self._steps = list(self._parse(start, [terminal for terminal, _, _ in tokens]))

    def _parse(self, start: int, terminals: list[int]) -> Iterator[Step]:
        """Runs the table over the terminals. `parse_table.py` explains how a move is encoded."""
        table = self._tables.parse_table
        state = start
        stack: Any = (state, _NO_SYMBOL, None)
        depth = 0
        position = 0
        loops = _LoopDetector()
        while True:
            move = table.move(state, terminals[position])
            # A parse that was accepted cannot have looped.
            if not move or (self.error and loops.is_looping(stack, depth)):
                yield Step("error", None, position, stack, self)
                return
            if move > 0:
                state = self._tables.original_state(move)
                yield Step("shift", state, position, stack, self)
                stack = (state, terminals[position], stack)
                depth += 1
                # A rule may shift the end of input, which then stays as the next token.
                if position < len(terminals) - 1:
                    position += 1
                    loops = _LoopDetector()
                continue
            production = ~move
            if production < table.start_count:
                yield Step("accept", None, position, stack, self)
                return
            yield Step("reduce", production, position, stack, self)
            for _ in range(table.right_lengths[production]):
                _, _, stack = stack
            state_below, _, _ = stack
            left_side = table.left_sides[production]
            state = self._tables.original_state(table.move(state_below, left_side))
            stack = (state, left_side, stack)
            depth += 1 - table.right_lengths[production]

    def _production_text(self, production: int) -> str:
        table = self._tables.parse_table
        names = self._tables.textbook_names
        right_side = " ".join(names[symbol] for symbol in table.right(production))
        return f"{names[table.left_sides[production]]} -> {right_side or 'ε'}"

    @property
    def reductions(self) -> list[str]:
        """The productions used, in order."""
        return [step.action.removeprefix("reduce ") for step in self if step.kind == "reduce"]

    def lines(self, format: str = "table") -> Iterator[str]:
        """The trace as `"table"`, `"tsv"`, `"csv"`, `"markdown"` or `"json"`, a line at a time.

        A table shows at most 24 symbols of each stack and of the input.
        """
        from lrkit.views import tabular

        format = arguments.text(format, "format")
        if format not in FORMATS:
            raise ValueError(f"there is no format {format!r}; choose from: {', '.join(FORMATS)}")
        header = ("states", "symbols", "input", "action")
        if format == "json":
            return self._json_lines(header)
        limit = _TABLE_SYMBOLS if format == "table" else None
        rows = (step._cells(limit) for step in self)
        return tabular.lines(header, rows, "text" if format == "table" else format)

    def _json_lines(self, keys: Sequence[str]) -> Iterator[str]:
        """One JSON object, with each step on a line of its own."""
        import json

        summary = json.dumps({"accepted": not self.error, "reductions": self.reductions})
        yield summary.removesuffix("}") + ","
        yield '"steps": ['
        for step in self:
            line = json.dumps({key: getattr(step, key) for key in keys})
            yield line if step is self[-1] else f"{line},"
        yield "]}"

    def __len__(self) -> int:
        return len(self._steps)

    @overload
    def __getitem__(self, index: int) -> Step: ...
    @overload
    def __getitem__(self, index: slice) -> list[Step]: ...
    def __getitem__(self, index: int | slice) -> Step | list[Step]:
        return self._steps[index if isinstance(index, slice) else arguments.integer(index, "index")]
