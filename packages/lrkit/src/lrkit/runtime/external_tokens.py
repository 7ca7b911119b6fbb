"""Tokens from the user's own lexer, made to look like a `TokenStream` that has read them all."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence
from enum import Enum
from typing import Any

from lrkit._copied import arguments
from lrkit._copied.source import quote
from lrkit.diagnostics.errors import Diagnostic, did_you_mean
from lrkit.diagnostics.spans import Document
from lrkit.protocols import Problem
from lrkit.runtime.log import END, LEXICAL_ERROR
from lrkit.tables.parser_tables import TerminalInfo


def terminal_numbers(terminals: Sequence[TerminalInfo]) -> dict[str, int]:
    """The number of each terminal, by its name and, for a literal, by its text too.

    A name wins over a text. Of the literals with one text, the first wins. A literal that ignores
    case is also under its text in lower case.
    """
    literals = [(each.text, n) for n, each in enumerate(terminals) if each.text is not None][::-1]
    numbers = {text.lower(): n for text, n in literals if terminals[n].ignores_case} | dict(
        literals
    )
    numbers |= {
        terminal.grammar_name: number
        for number, terminal in enumerate(terminals)
        if terminal.grammar_name != terminal.text
    }
    return numbers


def terminal_of(
    kind: str, text: str, numbers: dict[str, int], terminals: Sequence[TerminalInfo]
) -> int:
    """The terminal that a token's kind names, else the literal with its text, else LEXICAL_ERROR."""
    if kind in numbers:
        return numbers[kind]
    terminal = numbers.get(text, LEXICAL_ERROR)
    if terminals[terminal].text == text:
        return terminal
    terminal = numbers.get(text.lower(), LEXICAL_ERROR)
    literal = terminals[terminal].text if terminals[terminal].ignores_case else None
    return terminal if literal and literal.lower() == text.lower() else LEXICAL_ERROR


# All that a parse needs of a user's token: its kind, text and value, and its own line and column if
# it has them. It is a plain tuple because one is made for every token.
UnpackedToken = tuple[str, str, Any, tuple[int, int] | None]


class UnpackedTokens(list[UnpackedToken]):
    """Tokens that a push parser has read already, and that `ExternalTokens` takes as they are."""


def unpack_token(
    token: Any, numbers: dict[str, int], argument: str, wants_position: bool = True
) -> UnpackedToken:
    """Reads a token in any form that `Parser.parse_tokens` takes. `argument` is for messages."""
    if type(token) is str:
        return token, token, token, None
    # A member of an enum has the other members as attributes, and one may be called `type`.
    is_member = isinstance(token, str) and isinstance(token, Enum)
    kind = None if is_member else getattr(token, "kind", None) or getattr(token, "type", None)
    text: Any = None
    if kind is not None:
        text = getattr(token, "text", None)
        value = getattr(token, "value", token if text is None and isinstance(token, str) else text)
    elif isinstance(token, str):
        kind = text = value = token
    elif isinstance(token, tuple | list) and len(token) >= 2:
        kind, value = token[0], token[1]
    else:
        raise TypeError(
            f"{argument} must be a name, a (kind, value) pair, or have .kind and .text; not {token!r}"
        )
    if type(kind) is not str:
        kind = _name_of_kind(kind, numbers)
    if not isinstance(text, str):
        text = kind if value is None else value
    if type(text) is not str:
        text = arguments.as_text(text)
    has_position = wants_position and type(token) is not tuple
    return kind, text, value, _position_of(token) if has_position else None


def _name_of_kind(kind: object, numbers: dict[str, int]) -> str:
    """A member of an enum stands for its name; or, if the grammar lacks that, for the str that it is."""
    name = arguments.as_text(getattr(kind, "name", kind))
    return arguments.as_text(kind) if isinstance(kind, str) and name not in numbers else name


def _position_of(token: Any) -> tuple[int, int] | None:
    """PLY's tokens have a `lineno` and no column, and those of a typed AST have a `span`."""
    line = getattr(token, "line", None) or getattr(token, "lineno", None)
    if line is None and isinstance(token, str):
        token = getattr(token, "span", None)
        line = getattr(token, "line", None)
    if not isinstance(line, int) or line < 1:
        return None
    column = getattr(token, "column", None)
    return int(line), int(column) if isinstance(column, int) and column > 0 else 1


def _as_problem(error: Any) -> Problem:
    """Converts a lexical error that came with the tokens, from lexkit or `Parser.tokenize`."""
    place = error.span if isinstance(error, Diagnostic) else error
    return place.start, place.end, error.code, error.message


class ExternalTokens:
    """The user's tokens, followed by the end of input. `TokenStream` documents the methods.

    Attributes:
        text: The text that the tokens came from, if their sequence has it as `.text`. Otherwise it
            is made up, by joining their texts with blanks.
        document: That text with its name, and the positions that the tokens came with.
        kinds, starts, ends: For each token, its terminal and its offsets in `text`.
        values: For each token but the end of input, the value that actions receive.
        count: How many tokens there are.
    """

    def __init__(self, tokens: Iterable[Any], terminals: Sequence[TerminalInfo], name: str) -> None:
        numbers = terminal_numbers(terminals)
        source = getattr(tokens, "text", None)
        has_source = isinstance(source, str)
        given = arguments.items(tokens, "tokens")
        if has_source:
            originals = list(given)
            given = iter(originals)
        if isinstance(tokens, UnpackedTokens):
            unpacked = list(tokens)
        else:
            # Each token is read as it comes, since a lexer may use one object again for the next.
            argument = "each item of tokens"
            unpacked = [unpack_token(token, numbers, argument, not has_source) for token in given]
        if unpacked:
            last_kind, _, _, _ = unpacked[-1]
            if last_kind == "$end":
                unpacked.pop()
        self.values = [value for _, _, value, _ in unpacked]

        self.starts = array("i")
        self.ends = array("i")
        places = []
        if has_source:
            self.starts.extend(token.start for token in originals[: len(unpacked)])
            self.ends.extend(token.end for token in originals[: len(unpacked)])
            self.text = arguments.as_text(source)
        else:
            start = 0
            for _, text, _, position in unpacked:
                if position:
                    places.append((start, *position))
                self.starts.append(start)
                self.ends.append(start + len(text))
                start += len(text) + 1
            self.text = " ".join([text for _, text, _, _ in unpacked])
        self.document = Document(self.text, name, tuple(places))
        self.starts.append(len(self.text))
        self.ends.append(len(self.text))

        self.kinds = array("i")
        self._problems = list(map(_as_problem, getattr(tokens, "errors", ())))
        for index, (kind, text, _, _) in enumerate(unpacked):
            terminal = terminal_of(kind, text, numbers, terminals)
            # An `$error` token needs no report if the tokens came with errors of their own.
            if terminal == LEXICAL_ERROR and not (kind == "$error" and self._problems):
                self._report_unknown(index, kind, numbers)
            self.kinds.append(LEXICAL_ERROR if terminal == END else terminal)
        self.kinds.append(END)
        self.count = len(self.kinds)

    def _report_unknown(self, index: int, kind: str, numbers: dict[str, int]) -> None:
        message = f"the grammar has no token {quote(kind)}"
        if not self._problems:  # Only the first error gets a hint, which is slow to find.
            message += did_you_mean(kind, numbers.keys() - {"$end", "$error"})
        self._problems.append((*self.span(index), "unknown-token", message))

    def read_all(self) -> None:
        pass

    def span(self, index: int) -> tuple[int, int]:
        return self.starts[index], self.ends[index]

    def spans(self) -> tuple[array[int], array[int]]:
        return self.starts, self.ends

    def spelling(self, index: int) -> str:
        return self.text[self.starts[index] : self.ends[index]]

    def problems(self, limit: int | None) -> list[Problem]:
        return sorted(self._problems)[:limit]

    def trivia(self) -> list[tuple[str, int, int]]:
        return []
