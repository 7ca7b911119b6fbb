"""One parse of one input: a driver, joined to a stream of tokens and to any feedback.

There are two ways to read tokens. Usually the lexer reads them all before parsing starts. Under
`%contextual`, it reads each one when the driver needs it, in the context of the current state. The
methods of `Session` hide this difference.

A short text costs little more than the set-up here, so this module is compiled too, with the types
in session_kernel.pxd.
"""

from __future__ import annotations

from array import array
from bisect import bisect_right
from collections.abc import Iterable
from typing import Any

from lrkit._copied import native
from lrkit.diagnostics.errors import Diagnostic
from lrkit.diagnostics.spans import Document
from lrkit.protocols import TokenStream
from lrkit.runtime.driver_kernel import Driver, DriverTables
from lrkit.runtime.external_tokens import ExternalTokens
from lrkit.runtime.feedback.channel_kernel import Channel
from lrkit.runtime.feedback.hooks import FeedbackHooks
from lrkit.runtime.log import ACCEPTED, END, INSERT, LEXICAL_ERROR, PAUSED, POP, SHIFT, SKIP
from lrkit.tables.parse_table import OWN_MOVE
from lrkit.tables.parser_tables import ParserTables

# A rule may name the end of input, and so shift it. The driver then needs another one to go on, and
# gets up to this many.
_MAX_EXTRA_ENDS = 64


class Session:
    """All the state of one parse. Call `begin` on a new one, and `close` after the parse.

    Attributes:
        start: The number of the start rule.
        has_own_lexer: Whether the stream is lexkit's compiled one, whose columns need no checks.
        own_spans: What that stream's `spans` gives, if it has read all its tokens; or else None.
        is_plain: Whether that stream has said that there are no comments and no lexical errors.
        channel: The driver's link to the user's `Feedback`, or None if the parser has none.
    """

    def begin(
        self,
        tables: ParserTables,
        driver_tables: DriverTables,
        hooks: FeedbackHooks | None,
        start: int,
        stream: Any,
        text: str,
        name: str,
    ) -> None:
        """Sets up a new session. An `__init__` would take its arguments as Python objects."""
        self.tables = tables
        self.start = start
        self.stream: TokenStream = stream
        self.text = text
        self.name = name
        self.has_external_tokens = type(stream) is ExternalTokens
        self.has_own_lexer = native.offers_reader(stream)
        self._document: Document | None = stream.document if self.has_external_tokens else None
        self._trivia: list[tuple[str, int, int]] | None = None
        self.own_spans: Any = None
        self.is_plain = False
        self.driver = driver = Driver.__new__(Driver)
        if driver_tables.is_contextual and not self.has_external_tokens:
            driver.begin(driver_tables, start, len(text) // 4)
            driver.read_on_demand(stream)
        else:
            if self.has_own_lexer:
                count, kinds, self.own_spans, self.is_plain = stream.__whole__()
            else:
                stream.read_all()
                count = stream.count
                kinds = array("i", stream.kinds)  # The plugin stays free to resize its own array.
            driver.begin(driver_tables, start, max(count, 0))
            driver.take_tokens(kinds, count)
        self.channel: Channel | None = None
        if hooks is not None:
            driver.connect(hooks, stream, text, self.trivia())
            self.channel = driver.channel

    def close(self) -> None:
        """Disconnects the feedback."""
        if self.channel is not None:
            self.driver.check_idle()
            self.channel.end()

    @property
    def document(self) -> Document:
        """The text with its name. Few parses need it, so it is made on demand."""
        if self._document is None:
            self._document = Document(self.text, self.name)
        return self._document

    def trivia(self) -> list[tuple[str, int, int]]:
        """The kind, start and end of each comment. The list is kept, unless it may still grow."""
        if self._trivia is None or self.driver.contextual:
            self._trivia = [] if self.is_plain else self.stream.trivia()
        return self._trivia

    def has_lexical_errors(self) -> bool:
        return not self.is_plain and bool(self.stream.problems(1))

    def context(self) -> int:
        """The lexer's context in the current state, or 0 if lexing is not contextual."""
        driver = self.driver
        driver.check_idle()
        return driver.tables.lexer_contexts[driver.stack[driver.top]] if driver.contextual else 0

    def as_terminal(self, kind: int) -> int:
        """A lexer may have more kinds than the table has terminals. Those are lexical errors."""
        return kind if 0 <= kind < self.driver.table.terminal_count else LEXICAL_ERROR

    def peek(self, context: int = 0) -> int:
        """The lexer's terminal for the next token; by default, in the current context."""
        driver = self.driver
        stream = self.stream
        if driver.contextual:
            stream.rewind(driver.position)
            stream.read(context or self.context())
        if driver.position >= stream.count:
            return END
        return self.as_terminal(stream.kinds[driver.position])

    def shift(self) -> int:
        """Parses one more token, and returns the driver's outcome."""
        return self.driver.run(self.driver.position + 1)

    def take_steps(self, steps: Iterable[tuple[int, int]]) -> bool:
        """Does each operation, on the next token or on a terminal to insert, until one fails.

        Returns whether all worked. Feedback that a search did not run can make one fail.
        """
        for operation, terminal in steps:
            if operation == SKIP:
                self.driver.discard(self.peek(), SKIP)
            elif (
                self.driver.step(terminal, INSERT) if operation == INSERT else self.shift()
            ) != PAUSED:
                return False
        return True

    def advance(self) -> bool:
        """Parses up to the next error or the end. Returns whether the input was accepted."""
        driver = self.driver
        # This is more than any count of real tokens. A contextual lexer repeats the end of input
        # for ever, so there has to be a limit.
        length = len(self.text)
        steps = length // 4 if driver.contextual else driver.token_count
        limit = 3 * length + driver.token_count + _MAX_EXTRA_ENDS
        # After one error, the next may be near, and then it is not worth releasing the GIL.
        outcome = driver.run(limit, 0 if driver.position else steps)
        if outcome == PAUSED:
            for _ in range(_MAX_EXTRA_ENDS):
                if (outcome := driver.step(END, INSERT)) != PAUSED:
                    break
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
        if driver.contextual:
            stream.read_all()
        for kind in stream.kinds[driver.position : stream.count - 1]:
            driver.discard(self.as_terminal(kind), SKIP)
            native.poll(self.driver.position)

    def pop_to(self, top: int) -> None:
        """Pops the symbols above that index of the stack. Their tokens count as skipped."""
        driver = self.driver
        driver.check_idle()
        table = self.tables.parse_table
        while driver.top > max(top, 0):
            # The stack holds no symbols, so find the one whose move led to the top state.
            below = driver.stack[driver.top - 1]
            state = driver.stack[driver.top]
            row = table.row_starts[below]
            cell = OWN_MOVE if table.own_moves[below] == state else state
            symbol = table.moves.index(cell, row, row + table.width) - row
            driver.discard(symbol, POP)

    def revise(self, diagnostic: Diagnostic) -> Diagnostic:
        """Lets the feedback, if there is one, change what is reported of an error."""
        if self.channel is None:
            return diagnostic
        # The token at the error is the first that ends after the error starts.
        indexes = range(self.stream.count - 1)
        position = bisect_right(indexes, diagnostic.span.start, key=self._end_of_token)
        expected = {
            number
            for number, terminal in enumerate(self.tables.terminals)
            if terminal.name in diagnostic.expected
        }
        revised = self.channel.revise(diagnostic, position, expected)
        if not isinstance(revised, Diagnostic):
            raise TypeError(f"the feedback's revise must return a Diagnostic, not {revised!r}")
        return revised

    def _end_of_token(self, index: int) -> int:
        _, end = self.stream.span(index)
        return end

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
        if driver.contextual and next_terminal != END:
            stream.read_all()
        terminals += map(self.as_terminal, stream.kinds[len(terminals) : stream.count])
        return list(zip(terminals, *stream.spans(), strict=False))


native.seal(globals())
