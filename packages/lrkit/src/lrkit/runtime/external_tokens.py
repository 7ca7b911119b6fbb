"""Tokens from the user's own lexer, made to look like a `TokenStream` that has read them all."""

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
    """The number of each terminal, by its name and, for a literal, by its text too.

    A name wins over a text. Of the literals with one text, the first wins.
    """
    numbers = {
        terminal.text: number
        for number, terminal in reversed(list(enumerate(terminals)))
        if terminal.text is not None
    }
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
    return terminal if terminals[terminal].text == text else LEXICAL_ERROR


def unpack_token(token: Any) -> tuple[str, str, Any]:
    """The kind, text and value of a token, in any form that `Parser.parse_tokens` takes."""
    kind = getattr(token, "kind", None) or getattr(token, "type", None)
    if kind is not None:
        text = getattr(token, "text", None)
        value = getattr(token, "value", text)
    elif isinstance(token, str):
        kind = text = value = token
    elif isinstance(token, tuple | list) and len(token) >= 2:
        kind, value = token[0], token[1]
        text = None
    else:
        raise TypeError(
            f"a token is a name, a (kind, value) pair, or has .kind and .text; not {token!r}"
        )
    kind = str(getattr(kind, "name", kind))  # A member of an enum stands for its name.
    if not isinstance(text, str):
        text = kind if value is None else str(value)
    return kind, text, value


def _as_problem(error: Any) -> Problem:
    """Converts a lexical error that came with the tokens, from lexkit or `Parser.tokenize`."""
    place = error.span if isinstance(error, Diagnostic) else error
    return place.start, place.end, error.code, error.message


class ExternalTokens:
    """The user's tokens, followed by the end of input. `TokenStream` documents the methods.

    Attributes:
        text: The text that the tokens came from, if their sequence has it as `.text`. Otherwise it
            is made up, by joining their texts with blanks.
        document: That text with its name, which gives errors their line and column.
        kinds, starts, ends: For each token, its terminal and its offsets in `text`.
        values: For each token but the end of input, the value that actions receive.
        count: How many tokens there are.
    """

    def __init__(self, tokens: Iterable[Any], terminals: Sequence[TerminalInfo], name: str) -> None:
        numbers = terminal_numbers(terminals)
        source = getattr(tokens, "text", None)
        originals = list(tokens)
        unpacked = [unpack_token(token) for token in originals]
        if unpacked:
            last_kind, _, _ = unpacked[-1]
            if last_kind == "$end":
                unpacked.pop()
        self.values = [value for _, _, value in unpacked]

        self.starts = array("i")
        self.ends = array("i")
        if isinstance(source, str):
            self.starts.extend(token.start for token in originals[: len(unpacked)])
            self.ends.extend(token.end for token in originals[: len(unpacked)])
            self.text = str(source)
            self.document = Document(self.text, name)
        else:
            for _, text, _ in unpacked:
                self.starts.append(self.ends[-1] + 1 if self.ends else 0)
                self.ends.append(self.starts[-1] + len(text))
            self.text = " ".join(text for _, text, _ in unpacked)
            self.document = _JoinedDocument(self, originals, name)
        self.starts.append(len(self.text))
        self.ends.append(len(self.text))

        self.kinds = array("i")
        self._problems = list(map(_as_problem, getattr(tokens, "errors", ())))
        for index, (kind, text, _) in enumerate(unpacked):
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


class _JoinedDocument(Document):
    """The made-up text of some tokens. A token that knows its own line and column keeps them."""

    def __init__(self, stream: ExternalTokens, tokens: list[Any], name: str) -> None:
        super().__init__(stream.text, name)
        self.tokens = tokens
        self.starts = stream.starts
        self.ends = stream.ends

    def span(self, start: int, end: int) -> Span:
        index = min(bisect_left(self.ends, start), len(self.tokens) - 1)
        token = self.tokens[index] if self.tokens else None
        line = getattr(token, "line", None) or getattr(token, "lineno", None)
        if not isinstance(line, int):
            return super().span(start, end)
        column = getattr(token, "column", None) or 1
        return Span(self.name, start, end, line, column + start - self.starts[index])
