"""A parser that is given one token at a time.

It runs a driver only to check each token and to say what may come next. It also keeps the tokens,
and `finish` parses them all again to make the result.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable
from typing import Any, Protocol

from attrs import evolve

from lrkit._copied import arguments
from lrkit.api.parse_kernel import LoadedParser
from lrkit.diagnostics.errors import Diagnostic, ParseError
from lrkit.runtime.external_tokens import (
    ExternalTokens,
    UnpackedToken,
    UnpackedTokens,
    terminal_numbers,
    terminal_of,
    unpack_token,
)
from lrkit.runtime.log import END, PAUSED, SHIFT
from lrkit.tables.parser_tables import ParserTables


class _Parser(Protocol):
    """What a push parser needs of `lrkit.Parser`, which is built on it."""

    @property
    def _tables(self) -> ParserTables: ...

    @property
    def _loaded(self) -> LoadedParser: ...

    def parse_tokens(self, tokens: Iterable[Any], *, actions: object, start: str | None) -> Any: ...


class _FedTokens:
    """The tokens so far, with the part of `TokenStream` that feedback uses."""

    def __init__(self) -> None:
        self.kinds = array("i")
        self.texts: list[str] = []
        self.spelling = self.texts.__getitem__

    @property
    def count(self) -> int:
        return len(self.texts)


class PushParser:
    """A parse in progress. Get one from `Parser.begin`. Tokens are as for `Parser.parse_tokens`.

    A method that raises, for whatever reason, leaves the parse and its feedback as they were.
    """

    def __init__(self, parser: _Parser, start: str | None) -> None:
        if not hasattr(parser, "_loaded"):
            raise arguments.wrong_type(parser, "parser", "a Parser")
        self._parser = parser
        self._start = start
        self._tables = parser._tables
        self._terminal_numbers = terminal_numbers(self._tables.terminals)
        # Each is read only once, so it does not matter if the user's object changes later.
        self._tokens = UnpackedTokens()
        self._fed = _FedTokens()
        self._driver = parser._loaded.open_pushed(self._fed, start)

    def feed(self, token: Any) -> None:
        """Takes the next token.

        Raises:
            ParseError: It cannot come next. Nothing has changed, so another may be tried.
        """
        self._take(unpack_token(token, self._terminal_numbers, "token"))

    def _take(self, token: UnpackedToken) -> None:
        kind, text, _, _ = token
        terminal = terminal_of(kind, text, self._terminal_numbers, self._tables.terminals)
        if terminal == END:
            raise ValueError("the end of input is not fed: call finish")
        fed = self._fed
        count = len(fed.texts)
        log_length = self._driver.log_length
        try:
            fed.kinds.append(terminal)
            fed.texts.append(text)
            if self._driver.step(terminal, SHIFT) != PAUSED:
                raise ParseError(self._error_for(token))
            self._tokens.append(token)
        except BaseException:
            del fed.kinds[count:], fed.texts[count:]
            if self._driver.log_length != log_length:  # Ctrl-C came just after the step.
                del self._tokens[self._driver.position - 1 :]
                self._driver.undo(log_length)
            raise

    def _error_for(self, token: UnpackedToken) -> Diagnostic:
        """The error for a token that cannot come next. It has no repair, since the rest is unknown."""
        from lrkit.recovery.edits import ErrorSite
        from lrkit.recovery.messages import MessageWriter

        stream = ExternalTokens(
            UnpackedTokens([*self._tokens, token]), self._tables.terminals, "<tokens>"
        )
        messages = MessageWriter(self._parser._loaded.open_tokens(stream, None, has_feedback=False))
        if problems := stream.problems(1):
            return evolve(messages.lexical(problems[0]), expected=self.expected)
        index = len(self._tokens)
        start, end = stream.span(index)
        site = ErrorSite(stream.kinds[index], stream.spelling(index), start, end, self._expected())
        return messages.unexpected(site)

    def _expected(self) -> list[int]:
        error_token = self._tables.error_token
        return [terminal for terminal in self._driver.expected() if terminal != error_token]

    @property
    def expected(self) -> frozenset[str]:
        """Exactly the terminals that may come next. `"$end"` means that the input may end here."""
        return frozenset(self._tables.terminals[terminal].name for terminal in self._expected())

    def copy(self) -> PushParser:
        """An independent parse in the same state."""
        other = PushParser(self._parser, self._start)
        if self._parser._loaded.hooks:
            # The user's feedback cannot be copied, so a new one is shown the same tokens.
            for token in self._tokens:
                other._take(token)
        else:
            other._driver = self._driver.copy()
            other._tokens = UnpackedTokens(self._tokens)
        return other

    __copy__ = copy

    def finish(self, *, actions: object = None) -> Any:
        """The tree of the tokens so far, or with `actions` their value. More may be fed afterwards.

        Raises:
            ParseError: The input cannot end here.
        """
        return self._parser.parse_tokens(self._tokens, actions=actions, start=self._start)
