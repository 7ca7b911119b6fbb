"""Tokens that the user supplies, made to look like a lexer's stream."""

from __future__ import annotations

from array import array
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from typing import Any

from lrkit._copied.source import quote
from lrkit.diagnostics.errors import Diagnostic, did_you_mean
from lrkit.diagnostics.spans import Document, Span
from lrkit.protocols import Problem
from lrkit.runtime.log import END, LEXICAL_ERROR
from lrkit.tables.parser_tables import TerminalInfo


def terminal_numbers(terminals: Sequence[TerminalInfo]) -> dict[str, int]:
    """A terminal goes by its name, or if it is a literal by its text."""
    numbers = {t.text: n for n, t in reversed(list(enumerate(terminals))) if t.text is not None}
    numbers |= {t.grammar_name: n for n, t in enumerate(terminals) if t.grammar_name != t.text}
    return numbers


def terminal_of(
    kind: str, text: str, numbers: dict[str, int], terminals: Sequence[TerminalInfo]
) -> int:
    """A token of a kind that the grammar lacks may still be one of its literals."""
    if kind in numbers:
        return numbers[kind]
    terminal = numbers.get(text, LEXICAL_ERROR)
    return terminal if terminals[terminal].text == text else LEXICAL_ERROR


def unpack(token: Any) -> tuple[str, str, Any]:
    """The kind, text and value of a token in any of the usual forms."""
    kind = getattr(token, "kind", None) or getattr(token, "type", None)
    if kind is not None:
        text = getattr(token, "text", None)
        value = getattr(token, "value", text)
    elif isinstance(token, str):
        kind, text, value = token, token, token
    elif isinstance(token, tuple | list) and len(token) >= 2:
        kind, text, value = token[0], None, token[1]
    else:
        raise TypeError(
            f"a token is a name, a (kind, value) pair, or has .kind and .text; not {token!r}"
        )
    kind = str(getattr(kind, "name", kind))  # an enum's member goes by its name
    if not isinstance(text, str):
        text = kind if value is None else str(value)
    return kind, text, value


def _problem(error: Any) -> Problem:
    """A lexical error that came with the tokens, from lexkit or from `Parser.tokenize`."""
    place = error.span if isinstance(error, Diagnostic) else error
    return place.start, place.end, error.code, error.message


class ExternalTokens:
    """Their `document` is the text that they came from, or else their texts joined by blanks."""

    def __init__(self, tokens: Iterable[Any], terminals: Sequence[TerminalInfo], name: str) -> None:
        numbers = terminal_numbers(terminals)
        source = getattr(tokens, "text", None)
        listed = list(tokens)
        unpacked = [unpack(token) for token in listed]
        if unpacked and unpacked[-1][0] == "$end":
            unpacked.pop()
        self.values = [value for _, _, value in unpacked]
        self.starts, self.ends = array("i"), array("i")
        placed = isinstance(source, str)
        if placed:
            self.starts.extend(token.start for token in listed[: len(unpacked)])
            self.ends.extend(token.end for token in listed[: len(unpacked)])
        else:
            source = " ".join(text for _, text, _ in unpacked)
            for _, text, _ in unpacked:
                self.starts.append(self.ends[-1] + 1 if self.ends else 0)
                self.ends.append(self.starts[-1] + len(text))
        self.text = str(source)
        self.document = Document(self.text, name) if placed else _MadeUp(self, listed, name)
        self.starts.append(len(self.text))
        self.ends.append(len(self.text))
        self.kinds = array("i")
        self._problems = list(map(_problem, getattr(tokens, "errors", ())))
        for index, (kind, text, _) in enumerate(unpacked):
            terminal = terminal_of(kind, text, numbers, terminals)
            if terminal == LEXICAL_ERROR and not (kind == "$error" and self._problems):
                hint = (
                    ""
                    if self._problems
                    else did_you_mean(kind, numbers.keys() - {"$end", "$error"})
                )
                message = f"the grammar has no token {quote(kind)}{hint}"
                self._problems.append((*self.span(index), "unknown-token", message))
            self.kinds.append(terminal or LEXICAL_ERROR)
        self.kinds.append(END)
        self.count = len(self.kinds)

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


class _MadeUp(Document):
    """Tokens that know their own line and column keep them, though the text is made up."""

    def __init__(self, stream: ExternalTokens, tokens: list[Any], name: str) -> None:
        super().__init__(stream.text, name)
        self.tokens, self.starts, self.ends = tokens, stream.starts, stream.ends

    def span(self, start: int, end: int) -> Span:
        index = min(bisect_left(self.ends, start), len(self.tokens) - 1)
        token = self.tokens[index] if self.tokens else None
        line = getattr(token, "line", None) or getattr(token, "lineno", None)
        if not isinstance(line, int):
            return super().span(start, end)
        column = getattr(token, "column", None) or 1
        return Span(self.name, start, end, line, column + start - self.starts[index])
