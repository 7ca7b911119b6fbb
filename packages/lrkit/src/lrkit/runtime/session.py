"""One parse of one input: a driver, joined to a stream of tokens and to any feedback.

There are two ways to read tokens. Usually the lexer reads them all before parsing starts. Under
`%contextual`, it reads each one when the driver needs it, in the context of the current state. The
methods of `Session` hide this difference.
"""

from __future__ import annotations

from typing import Any

from lrkit.diagnostics.errors import Diagnostic
from lrkit.diagnostics.spans import Document
from lrkit.protocols import TokenStream
from lrkit.runtime.driver_kernel import Driver
from lrkit.runtime.external_tokens import ExternalTokens
from lrkit.runtime.feedback.base import Feedback
from lrkit.runtime.feedback.channel_kernel import Channel
from lrkit.runtime.feedback.hooks import FeedbackHooks, disconnect
from lrkit.runtime.log import ACCEPTED, END, INSERT, LEXICAL_ERROR, PAUSED, POP, SHIFT, SKIP
from lrkit.tables.parser_tables import ParserTables

# A rule may name the end of input, and so shift it. The driver then needs another one to go on, and
# gets up to this many.
_MAX_EXTRA_ENDS = 64


class Session:
    """All the state of one parse. Leaving it as a context manager disconnects the feedback.

    Attributes:
        start: The number of the start rule.
        has_repairs: Whether the log may hold more than shifts and reductions.
        feedback, channel: This parse's instance of the user's `Feedback`, and the driver's link to
            it. Both are None if the parser has no feedback.
    """

    def __init__(
        self,
        tables: ParserTables,
        start: int,
        stream: TokenStream | ExternalTokens,
        document: Document,
        hooks: FeedbackHooks | None,
    ) -> None:
        self.tables = tables
        self.start = start
        self.stream = stream
        self.document = document
        contexts = None
        if not isinstance(stream, ExternalTokens):
            contexts = tables.lexer_contexts
            if contexts is None:
                stream.read_all()
        self.driver = Driver(tables.parse_table, start, stream.count)
        self.driver.attach(stream, contexts)
        self.has_repairs = False
        self.feedback: Feedback | None = None
        self.channel: Channel | None = None
        self._trivia: list[tuple[str, int, int]] | None = None
        if hooks is not None:
            self.feedback, self.channel = hooks.connect(
                tables, stream, document.text, self.trivia()
            )
            self.driver.connect(self.channel)

    def __enter__(self) -> Session:
        return self

    def __exit__(self, *_: object) -> None:
        if self.feedback is not None:
            disconnect(self.feedback)

    def trivia(self) -> list[tuple[str, int, int]]:
        """The kind, start and end of each comment. The list is kept, unless it may still grow."""
        if self._trivia is None or self.driver.contextual:
            self._trivia = self.stream.trivia()
        return self._trivia

    def context(self) -> int:
        """The lexer's context in the current state, or 0 if lexing is not contextual."""
        driver = self.driver
        contexts = self.tables.lexer_contexts
        if contexts is None or not driver.contextual:
            return 0
        return contexts[driver.stack_array[driver.top] // self.tables.parse_table.width]

    def as_terminal(self, kind: int) -> int:
        """A lexer may have more kinds than the table has terminals. Those are lexical errors."""
        return kind if 0 <= kind < self.tables.parse_table.terminal_count else LEXICAL_ERROR

    def peek(self, context: int = 0) -> int:
        """The lexer's terminal for the next token; by default, in the current context."""
        driver = self.driver
        stream: Any = self.stream
        if driver.contextual:
            stream.rewind(driver.position)
            stream.read(context or self.context())
        if driver.position >= stream.count:
            return END
        return self.as_terminal(stream.kinds[driver.position])

    def shift(self) -> int:
        """Parses one more token, and returns the driver's outcome."""
        return self.driver.run(self.driver.position + 1)

    def advance(self) -> bool:
        """Parses up to the next error or the end. Returns whether the input was accepted."""
        driver = self.driver
        # This is more than any count of real tokens. A contextual lexer repeats the end of input
        # for ever, so there has to be a limit.
        outcome = driver.run(3 * len(self.document.text) + self.stream.count + _MAX_EXTRA_ENDS)
        if outcome == PAUSED:
            for _ in range(_MAX_EXTRA_ENDS):
                if (outcome := driver.step(END, INSERT)) != PAUSED:
                    break
                self.has_repairs = True
        return outcome == ACCEPTED

    def begin_recovery(self) -> None:
        """Tells the feedback that the driver may step back and edit the input from here on."""
        if self.channel is not None:
            self.channel.begin_recovery()

    def skip_rest(self) -> None:
        """Skips all the tokens up to the end of input."""
        driver = self.driver
        stream = self.stream
        if self.peek() == END:
            return
        if driver.contextual and not isinstance(stream, ExternalTokens):
            stream.read_all()
        for kind in stream.kinds[driver.position : stream.count - 1]:
            driver.discard(self.as_terminal(kind), SKIP)

    def pop_to(self, top: int) -> None:
        """Pops the symbols above that index of the stack. Their tokens count as skipped."""
        driver = self.driver
        table = self.tables.parse_table
        while driver.top > top:
            # The stack holds no symbols, so find the one whose move led to the top state.
            row_below, top_row = driver.stack_array[driver.top - 1 : driver.top + 1]
            symbol = table.moves.index(top_row, row_below, row_below + table.width) - row_below
            driver.discard(symbol, POP)

    def revise(self, diagnostic: Diagnostic) -> Diagnostic:
        """Lets the feedback, if there is one, change what is reported of an error."""
        return self.feedback.revise(diagnostic) if self.feedback else diagnostic

    def tokens(self) -> list[tuple[int, int, int]]:
        """The terminal, start and end of every token of the input.

        A consumed token has the terminal that the parser took it for. The rest have the lexer's.
        """
        stream = self.stream
        driver = self.driver
        next_terminal = self.peek()
        terminals = [
            ~entry >> 2
            for entry in driver.log_array[: driver.log_length]
            if entry < 0 and ~entry & 3 in (SHIFT, SKIP)
        ]
        terminals.append(next_terminal)
        if driver.contextual and next_terminal != END and not isinstance(stream, ExternalTokens):
            stream.read_all()
        terminals += map(self.as_terminal, stream.kinds[len(terminals) : stream.count])
        return list(zip(terminals, *stream.spans(), strict=False))
