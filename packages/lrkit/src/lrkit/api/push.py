"""A parser that is given one token at a time."""

from __future__ import annotations

from array import array
from collections.abc import Iterable
from typing import Any, Protocol

from attrs import evolve

from lrkit.diagnostics.errors import Diagnostic, ParseError
from lrkit.runtime.driver_kernel import Driver
from lrkit.runtime.external_tokens import ExternalTokens, terminal_numbers, terminal_of, unpack
from lrkit.runtime.feedback.hooks import FeedbackHooks
from lrkit.runtime.log import END, PAUSED, SHIFT
from lrkit.runtime.session import Session
from lrkit.tables.parser_tables import ParserTables


class _Parser(Protocol):
    """What a push parser needs of `lrkit.Parser`, which is built on it."""

    @property
    def _tables(self) -> ParserTables: ...

    @property
    def _hooks(self) -> FeedbackHooks | None: ...

    def _start(self, name: str | None) -> int: ...

    def parse_tokens(self, tokens: Iterable[Any], *, actions: object, start: str | None) -> Any: ...


class _Fed:
    """The tokens so far, as feedback looks at them."""

    def __init__(self) -> None:
        self.kinds, self.texts = array("i"), list[str]()
        self.spelling = self.texts.__getitem__

    @property
    def count(self) -> int:
        return len(self.texts)


class PushParser:
    """A parse in progress. Get one from `Parser.begin`. Tokens are as for `Parser.parse_tokens`."""

    def __init__(self, parser: _Parser, start: str | None) -> None:
        self._parser, self._start, self._tables = parser, start, parser._tables
        self._numbers = terminal_numbers(self._tables.terminals)
        self._driver = Driver(self._tables.parse_table, parser._start(start))
        self._tokens: list[Any] = []
        self._fed = _Fed()
        if parser._hooks:
            self._driver.connect(parser._hooks.connect(self._tables, self._fed, "")[1])

    def feed(self, token: Any) -> None:
        """Takes the next token.

        Raises:
            ParseError: It cannot come next. Nothing has changed, so another may be tried.
        """
        kind, text, _ = unpack(token)
        terminal = terminal_of(kind, text, self._numbers, self._tables.terminals)
        if terminal == END:
            raise ValueError("the end of input is not fed: call finish")
        self._fed.kinds.append(terminal)
        self._fed.texts.append(text)
        if self._driver.step(terminal, SHIFT) != PAUSED:
            del self._fed.kinds[-1], self._fed.texts[-1]
            raise ParseError(self._refusal(token))
        self._tokens.append(token)

    def _refusal(self, token: Any) -> Diagnostic:
        """It has no repair, since what comes after the token is not known."""
        from lrkit.recovery.edits import Fault
        from lrkit.recovery.messages import Wording

        given = ExternalTokens([*self._tokens, token], self._tables.terminals, "<tokens>")
        wording, last = (
            Wording(Session(self._tables, 0, given, given.document, None)),
            len(self._tokens),
        )
        if problems := given.problems(1):
            return evolve(wording.lexical(problems[0]), expected=self.expected)
        return wording.unexpected(
            Fault(given.kinds[last], given.spelling(last), *given.span(last), self._expected())
        )

    def _expected(self) -> list[int]:
        return [t for t in self._driver.expected() if t != self._tables.error_token]

    @property
    def expected(self) -> frozenset[str]:
        """Exactly the terminals that may come next. `"$end"` means that the input may end here."""
        return frozenset(self._tables.terminals[t].name for t in self._expected())

    def copy(self) -> PushParser:
        """An independent parse in the same state."""
        other = PushParser(self._parser, self._start)
        if self._parser._hooks:
            for token in self._tokens:
                other.feed(token)
        else:
            other._driver, other._tokens = self._driver.copy(), self._tokens[:]
        return other

    __copy__ = copy

    def finish(self, *, actions: object = None) -> Any:
        """The tree of the tokens so far, or with `actions` their value. More may be fed afterwards.

        Raises:
            ParseError: The input cannot end here.
        """
        return self._parser.parse_tokens(self._tokens, actions=actions, start=self._start)
