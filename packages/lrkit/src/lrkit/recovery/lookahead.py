"""Supplies the tokens that the search for repairs reads ahead of the driver.

A token may depend on the parser's state, through feedback or a contextual lexer. So the search asks
for each one by a state and a *cursor*, a number that stands for the tokens read so far. Cursor 0 is
the driver's position.

Usually a cursor is just a count of tokens. Under `%contextual`, two repairs may split the same text
into different tokens, so the cursors form a tree. Each then has a *path*: the contexts in which its
tokens were read. To read them again in those contexts brings the lexer back to the cursor.
"""

from __future__ import annotations

from lrkit.runtime.log import END, LEXICAL_ERROR
from lrkit.runtime.session_kernel import Session


class Lookahead:
    """The tokens ahead of one search.

    Attributes:
        origin, log_length: The driver's position and the length of its log, at cursor 0.
        contexts: The lexer's context for each state, or None if lexing is not contextual. The
            fields below are used only if it is.
        paths: The path of each cursor.
        reads: Maps a cursor and a context to the terminal read there and the cursor after it.
        cursors: Maps a cursor, with the terminal and the end of its next token, to the cursor after
            that token. So contexts that give the same token lead to the same cursor.
        stream_path: The path that the lexer is known to have read last.
    """

    def __init__(self, session: Session) -> None:
        self.stream = session.stream
        self.channel = session.channel
        self.terminal_count = session.tables.parse_table.terminal_count
        self.origin = session.driver.position
        self.log_length = session.driver.log_length
        self.contexts = session.tables.lexer_contexts if session.driver.contextual else None
        self.paths: list[tuple[int, ...]] = [()]
        self.reads: dict[tuple[int, int], tuple[int, int]] = {}
        self.cursors: dict[tuple[int, int, int], int] = {}
        self.forget()

    def token_at(self, cursor: int, state: int) -> tuple[int, int, int]:
        """The token at a cursor, as a state of the parser sees it.

        Returns its terminal after any feedback, the lexer's terminal, and the cursor after it.
        """
        if self.contexts is None:
            position = self.origin + cursor
            next_cursor = cursor + 1
            lexer_terminal = self.stream.kinds[position] if position < self.stream.count else END
        else:
            lexer_terminal, next_cursor = self._read(cursor, self.contexts[state])
            position = self.origin + len(self.paths[cursor])
        if not 0 <= lexer_terminal < self.terminal_count:
            lexer_terminal = LEXICAL_ERROR
        if self.channel is not None and self.channel.is_reclassifiable(lexer_terminal):
            if self.contexts is not None:
                self._replay(self.paths[next_cursor])  # The feedback reads the token's text.
            terminal = self.channel.classify_ahead(lexer_terminal, position, state, self.log_length)
            return terminal, lexer_terminal, next_cursor
        return lexer_terminal, lexer_terminal, next_cursor

    def forget(self) -> None:
        """Call this after anything else has moved the driver or the lexer."""
        self.stream_path: tuple[int, ...] = ()
        if self.channel is not None:
            self.channel.forget_guesses()

    def _read(self, cursor: int, context: int) -> tuple[int, int]:
        """The terminal of the token at a cursor in that context, and the cursor after it."""
        if (cursor, context) not in self.reads:
            path = (*self.paths[cursor], context)
            self._replay(path)
            last = self.stream.count - 1
            terminal = self.stream.kinds[last]
            _, end = self.stream.span(last)
            next_cursor = self.cursors.setdefault((cursor, terminal, end), len(self.paths))
            if next_cursor == len(self.paths):
                self.paths.append(path)
            self.reads[cursor, context] = terminal, next_cursor
        return self.reads[cursor, context]

    def _replay(self, path: tuple[int, ...]) -> None:
        """Makes the lexer read along a path, from the point where that leaves `stream_path`."""
        shared = 0
        for old, new in zip(self.stream_path, path, strict=False):
            if old != new:
                break
            shared += 1
        self.stream.rewind(self.origin + shared)
        for context in path[shared:]:
            self.stream.read(context)
        self.stream_path = path
