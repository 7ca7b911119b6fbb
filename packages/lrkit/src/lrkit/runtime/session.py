"""One parse of one input: a driver, joined to a stream of tokens."""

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

_SPARE_ENDS = 64


class Session:
    def __init__(
        self,
        tables: ParserTables,
        start: int,
        stream: TokenStream | ExternalTokens,
        document: Document,
        hooks: FeedbackHooks | None,
    ) -> None:
        self.tables, self.start, self.stream, self.document = tables, start, stream, document
        contexts = None
        if not isinstance(stream, ExternalTokens):
            contexts = tables.lexer_contexts
            if contexts is None:
                stream.read_all()
        self.driver = Driver(tables.parse_table, start, stream.count)
        self.driver.attach(stream, contexts)
        self.repaired = False  # whether the log has more than shifts and reductions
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
        """Listed only once, unless the stream is still being read."""
        if self._trivia is None or self.driver.contextual:
            self._trivia = self.stream.trivia()
        return self._trivia

    def context(self) -> int:
        """The lexer's context in the current state, or 0 if lexing is not contextual."""
        driver, contexts = self.driver, self.tables.lexer_contexts
        if contexts is None or not driver.contextual:
            return 0
        return contexts[driver.stack_array[driver.top] // self.tables.parse_table.width]

    def known(self, terminal: int) -> int:
        """A lexer may have more kinds than the table. Those count as lexical errors."""
        return terminal if 0 <= terminal < self.tables.parse_table.terminal_count else LEXICAL_ERROR

    def peek(self, context: int = 0) -> int:
        """The lexer's terminal for the next token; by default, in the current context."""
        driver = self.driver
        stream: Any = self.stream
        if driver.contextual:
            stream.rewind(driver.position)
            stream.read(context or self.context())
        return self.known(stream.kinds[driver.position]) if driver.position < stream.count else END

    def shift(self) -> int:
        return self.driver.run(self.driver.position + 1)

    def skip_rest(self) -> None:
        driver, stream = self.driver, self.stream
        if self.peek() == END:
            return
        if driver.contextual and not isinstance(stream, ExternalTokens):
            stream.read_all()
        for terminal in stream.kinds[driver.position : stream.count - 1]:
            driver.discard(self.known(terminal), SKIP)

    def pop_to(self, top: int) -> None:
        """Gives up the symbols above that place on the stack. Their tokens count as skipped."""
        driver, table = self.driver, self.tables.parse_table
        while driver.top > top:
            row, state = driver.stack_array[driver.top - 1 : driver.top + 1]
            driver.discard(table.moves.index(state, row, row + table.width) - row, POP)

    def revise(self, diagnostic: Diagnostic) -> Diagnostic:
        return self.feedback.revise(diagnostic) if self.feedback else diagnostic

    def advance(self) -> bool:
        """Parses as far as it can, and says whether that was to the end."""
        driver = self.driver
        # A rule may name the end of input, and then the driver needs more of them.
        outcome = driver.run(3 * len(self.document.text) + self.stream.count + _SPARE_ENDS)
        for _ in range(_SPARE_ENDS if outcome == PAUSED else 0):
            if (outcome := driver.step(END, INSERT)) != PAUSED:
                break
            self.repaired = True
        return outcome == ACCEPTED

    def tokens(self) -> list[tuple[int, int, int]]:
        """The terminal, start and end of every token, as the parser took it if it got that far."""
        stream, driver, following = self.stream, self.driver, self.peek()
        taken = (entry for entry in driver.log_array[: driver.logged] if entry < 0)
        kinds = [~entry >> 2 for entry in taken if ~entry & 3 in (SHIFT, SKIP)] + [following]
        if driver.contextual and following != END and not isinstance(stream, ExternalTokens):
            stream.read_all()
        kinds += map(self.known, stream.kinds[len(kinds) : stream.count])
        return list(zip(kinds, *stream.spans(), strict=False))
