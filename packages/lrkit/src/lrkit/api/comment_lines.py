"""Lets a grammar with Lark's kind of indentation take a line that holds only a comment.

Lark's `Indenter` measures such a line, and gives a newline token for it. Most grammars then refuse the
text, but some accept it, and their trees may depend on those tokens. No look-ahead can tell the two
cases apart. So a text is first read as Lark reads it. Only if that fails is it read again, without
the lines that hold no token, and the reading that gets further is used.
"""

from __future__ import annotations

import os
import sys
from contextlib import closing
from functools import cached_property
from typing import Any

from lrkit._copied.source import Source, read_file
from lrkit.api.parse_kernel import LoadedParser
from lrkit.protocols import Lexer, TokenStream
from lrkit.runtime.session_kernel import Session

_ACCEPTED = sys.maxsize  # The reach of a parse that meets no error.


class _WithoutEmptyLines:
    """A lexer whose streams pass over the lines that hold no token, if they are able to."""

    warnings = ()

    def __init__(self, lexer: Lexer) -> None:
        self.lexer = lexer

    def open(self, text: str, from_file: bool) -> TokenStream:
        stream = self.lexer.open(text, from_file)
        if drop_empty_lines := getattr(stream, "__drop_empty_lines__", None):
            drop_empty_lines()
        return stream


class TwoReadings:
    """Has the methods of `LoadedParser` that take a text, and chooses a reading for each text."""

    def __init__(self, as_lark: LoadedParser, lexer: Lexer) -> None:
        self.as_lark = as_lark
        self.lexer = lexer

    @cached_property
    def lenient(self) -> LoadedParser:
        return LoadedParser(self.as_lark.tables, _WithoutEmptyLines(self.lexer), self.as_lark.hooks)

    def open(self, source: Source, start: str | None, name: Any, encoding: str | None) -> Session:
        arguments = _reusable(source, start, name, encoding)
        with closing(self.as_lark.open(*arguments)) as session:
            reach = _reach(session)
        return self._choose(reach, arguments).open(*arguments)

    def parse(
        self,
        source: Source,
        actions: object,
        recover: bool,
        on_error: Any,
        start: str | None,
        name: str | None,
        encoding: str | None,
    ) -> Any:
        arguments = _reusable(source, start, name, encoding)
        session = self.as_lark.open(*arguments)
        reach = 0
        try:
            reach = _reach(session)
        finally:
            if reach != _ACCEPTED:
                session.close()
        if reach == _ACCEPTED:  # A text that Lark accepts is parsed only once.
            return self.as_lark.finish(session, actions, recover, on_error)
        chosen = self._choose(reach, arguments)
        return chosen.finish(chosen.open(*arguments), actions, recover, on_error)

    def _choose(self, larks_reach: int, arguments: tuple[Any, ...]) -> LoadedParser:
        if larks_reach == _ACCEPTED:
            return self.as_lark
        # The lenient reading wins a tie, so that recovery meets no errors at later comments.
        with closing(self.lenient.open(*arguments)) as session:
            return self.lenient if _reach(session) >= larks_reach else self.as_lark


def _reusable(
    source: Source, start: str | None, name: Any, encoding: str | None
) -> tuple[Any, ...]:
    """The arguments of `open`, with a path replaced by its bytes, as a pipe can be read only once."""
    if isinstance(source, os.PathLike):
        name = name or os.fspath(source)
        source = read_file(source, name)
    return source, start, name, encoding


def _reach(session: Session) -> int:
    """Parses up to the first lexical or syntax error, and returns its offset, or _ACCEPTED."""
    stream = session.stream
    reach = _ACCEPTED
    if not session.advance():
        reach, _ = stream.span(min(session.driver.position, stream.count - 1))
    return min([reach, *(start for start, *_ in stream.problems(1))])
