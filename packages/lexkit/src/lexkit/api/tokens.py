"""The result of scanning: columns of integers, and light views of single tokens."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import repeat
from typing import Any, Protocol, overload

from attrs import frozen

from lexkit._copied import arguments
from lexkit._copied.source import LineIndex, escape
from lexkit.scanner.compiled import CompiledLexer
from lexkit.scanner.problems import Problem

_TOKENS_IN_REPR = 8
_DIAGNOSTIC_CHECKS: arguments.Checks = {
    arguments.text: ("code", "message", "file"),
    arguments.integer: ("start", "end", "line", "column"),
}


@frozen
class Diagnostic:
    """A lexical error.

    Attributes:
        code: The sort of error, such as `"unexpected-character"`.
        message: The error, in words.
        file: The name of the source.
        start: The offset of its first character.
        end: The offset just past its last.
        line: The line of `start`, counted from 1.
        column: The column of `start`, counted from 1.
    """

    code: str
    message: str
    file: str
    start: int
    end: int
    line: int
    column: int

    def __attrs_post_init__(self) -> None:
        arguments.check_fields(self, _DIAGNOSTIC_CHECKS)

    def __str__(self) -> str:
        return escape(f"{self.file}:{self.line}:{self.column}: error: {self.message}")

    def render(self, text: str, *, colour: bool = False) -> str:
        """The message, then the line of `text` that it is about, underlined."""
        from lexkit.export import excerpt

        text = arguments.text(text, "text")
        return f"{self}\n{excerpt.draw(text, self.start, self.end, self.line, colour=colour)}"


class _Lexer(Protocol):
    """What tokens need of `lexkit.Lexer`. Its module imports this one, so it cannot be named here."""

    @property
    def _compiled(self) -> CompiledLexer: ...


class Token:
    """A view of one token. Offsets count code points; lines and columns count from 1."""

    __slots__ = ("_index", "_tokens")

    def __init__(self, tokens: Tokens, index: int) -> None:
        self._tokens = tokens
        self._index = index

    @property
    def kind(self) -> str:
        """The kind of the rule that matched, or `"$error"`."""
        tokens = self._tokens
        return tokens.kind_names[tokens.kinds[self._index]]

    @property
    def text(self) -> str:
        """The token as it stands in the source, with any splices."""
        tokens = self._tokens
        index = self._index
        return tokens.text[tokens.starts[index] : tokens.ends[index]]

    @property
    def value(self) -> Any:
        """What the rule's converter makes of the text; without one, the text."""
        tokens = self._tokens
        try:
            return tokens._compiled.value_of(
                tokens.kinds[self._index], tokens.text, self.start, self.end
            )
        except Exception as error:
            error.add_note(f"in the value of {self!r}")
            raise

    @property
    def start(self) -> int:
        return self._tokens.starts[self._index]

    @property
    def end(self) -> int:
        return self._tokens.ends[self._index]

    @property
    def line(self) -> int:
        line, _ = self._tokens._lines.locate(self.start)
        return line

    @property
    def column(self) -> int:
        _, column = self._tokens._lines.locate(self.start)
        return column

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Token) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[str, str, int]:
        return self.kind, self.text, self.start

    def __repr__(self) -> str:
        return f"Token({self.kind!r}, {self.text!r}, {self.line}:{self.column})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Token, (self._tokens, self._index)


class Tokens(Sequence[Token]):
    """The tokens of a text.

    Attributes:
        text: The whole text.
        errors: Every lexical error, in order.
        kinds: For each token, an index into `kind_names`.
        kind_names: The name of each kind.
        starts: For each token, the offset of its first character.
        ends: For each token, the offset just past its last.
    """

    def __init__(
        self,
        lexer: _Lexer,
        text: str,
        name: str,
        columns: tuple[array[int], array[int], array[int]],
        problems: Sequence[Problem],
    ) -> None:
        self._compiled = lexer._compiled
        self.text = text
        self.kind_names = self._compiled.kinds
        self.kinds, self.starts, self.ends = columns
        self.errors = tuple(
            Diagnostic(code, message, name, start, end, *self._lines.locate(start))
            for start, end, code, message in problems
        )

    @cached_property
    def _lines(self) -> LineIndex:
        return LineIndex(self.text)

    def __len__(self) -> int:
        return len(self.kinds)

    @overload
    def __getitem__(self, index: int) -> Token: ...
    @overload
    def __getitem__(self, index: slice) -> list[Token]: ...
    def __getitem__(self, index: int | slice) -> Token | list[Token]:
        if isinstance(index, slice):
            return [Token(self, position) for position in range(len(self))[index]]
        if type(index) is not int:
            index = arguments.integer(index, "index")
        if not -len(self) <= index < len(self):
            raise IndexError("token index out of range")
        return Token(self, index % len(self))

    def __iter__(self) -> Iterator[Token]:
        return map(Token, repeat(self), range(len(self)))

    def __repr__(self) -> str:
        shown = [repr(token) for token in self[:_TOKENS_IN_REPR]]
        if len(self) > _TOKENS_IN_REPR:
            shown.append("…")
        return f"Tokens([{', '.join(shown)}])"
