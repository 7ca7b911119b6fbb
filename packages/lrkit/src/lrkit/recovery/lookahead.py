"""The tokens ahead of a search for repairs, which may depend on the parser's state."""

from __future__ import annotations

from lrkit.runtime.log import END
from lrkit.runtime.session import Session


class Lookahead:
    """A cursor stands for the tokens that were read so far; cursor 0 is the driver's position.

    Under contextual lexing two repairs may split the text differently, so cursors form a tree.
    """

    def __init__(self, session: Session) -> None:
        self.stream, self.channel = session.stream, session.channel
        self.base, self.logged = session.driver.position, session.driver.logged
        self.contexts = session.tables.lexer_contexts if session.driver.contextual else None
        self.width = session.tables.parse_table.width
        self.terminals = session.tables.parse_table.terminal_count
        self.paths: list[tuple[int, ...]] = [()]  # the contexts of the tokens up to each cursor
        self.known: dict[tuple[int, int], tuple[int, int]] = {}
        self.numbers: dict[tuple[int, int, int], int] = {}
        self.replayed: tuple[int, ...] | None = None

    def at(self, cursor: int, row: int) -> tuple[int, int, int]:
        """The next token's terminal, the lexer's terminal for it, and the cursor after it."""
        if self.contexts is None:
            index, after = self.base + cursor, cursor + 1
            own = self.stream.kinds[index] if index < self.stream.count else END
        else:
            own, after = self._read(cursor, self.contexts[row // self.width])
            index = self.base + len(self.paths[cursor])
        own = own if 0 <= own < self.terminals else 1
        if self.channel is not None and self.channel.may_vary(own):
            if self.contexts is not None:
                self._replay(self.paths[after])
            return self.channel.classify(own, index, row, self.logged), own, after
        return own, own, after

    def _read(self, cursor: int, context: int) -> tuple[int, int]:
        if (cursor, context) not in self.known:
            path = (*self.paths[cursor], context)
            self._replay(path)
            last = self.stream.count - 1
            terminal, end = self.stream.kinds[last], self.stream.span(last)[1]
            after = self.numbers.setdefault((cursor, terminal, end), len(self.paths))
            if after == len(self.paths):
                self.paths.append(path)
            self.known[cursor, context] = terminal, after
        return self.known[cursor, context]

    def _replay(self, path: tuple[int, ...]) -> None:
        kept = 0
        for old, new in zip(self.replayed or (), path, strict=False):
            if old != new:
                break
            kept += 1
        self.stream.rewind(self.base + kept)  # type: ignore[union-attr]
        for context in path[kept:]:
            self.stream.read(context)  # type: ignore[union-attr]
        self.replayed = path
