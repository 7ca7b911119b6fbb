"""Splits a grammar file into words for a recursive-descent reader. lrkit cannot count on lexkit."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

from attrs import frozen

from lrkit._copied.source import describe_character, describe_undecodable, quote
from lrkit.diagnostics.errors import GrammarError, grammar_error
from lrkit.diagnostics.spans import Document, Span
from lrkit.grammar.ast import MAX_NESTING

MAX_WORDS = 300_000  # names, literals and signs in one file


@frozen
class Word:
    kind: str  # the name of the group that matched; for a sign, the sign; "end" at the end
    text: str
    start: int
    end: int


def refuse_undecodable(document: Document, start: int, end: int) -> None:
    if found := re.compile("[\udc80-\udcff]").search(document.text, start, end):
        raise grammar_error(
            "encoding", describe_undecodable(found[0]), document.span(*found.span())
        )


def _too_many_words(span: Span) -> GrammarError:
    message = f"the grammar has more words than the limit of {MAX_WORDS:,}"
    return grammar_error("limit", message, span)


def count_words(document: Document) -> None:
    """Holds a format that is read without a cursor to the same limit."""
    words = re.finditer(r"\S[^\s|｜<,\\]*", document.text)
    if beyond := next(islice(words, MAX_WORDS, None), None):
        raise _too_many_words(document.span(*beyond.span()))


class Cursor:
    """`words` is a pattern with a named group for each kind; `skip` and `sign` are special."""

    def __init__(self, document: Document, words: re.Pattern[str]) -> None:
        self.document, self.words = document, words
        self.depth = self.count = 0
        self.previous = Word("start", "", 0, 0)
        self.word = self.scan(int(document.text.startswith("\ufeff")))

    def scan(self, position: int) -> Word:
        text = self.document.text
        while position < len(text) and text[position : position + 2] != "\x1a":
            found = self.words.match(text, position)
            if found is None:
                character = text[position]
                message = describe_character(character)
                if character in "\"'/":
                    what = "pattern" if character == "/" else "literal"
                    message = f"this {what} is not closed on its line"
                raise grammar_error("syntax", message, self.document.span(position, position + 1))
            if found.lastgroup != "skip":
                refuse_undecodable(self.document, *found.span())
                kind = found[0] if found.lastgroup == "sign" else str(found.lastgroup)
                return Word(kind, found[0], *found.span())
            position = found.end()
        return Word("end", "", self.previous.end, self.previous.end)

    def advance(self) -> Word:
        self.previous = self.word
        if self.word.kind != "end":
            self.count += 1
            if self.count > MAX_WORDS:
                raise _too_many_words(self.span(self.word))
            self.word = self.scan(self.word.end)
        return self.previous

    def peek(self) -> Word:
        return self.word if self.word.kind == "end" else self.scan(self.word.end)

    def accept(self, *kinds: str) -> Word | None:
        return self.advance() if self.word.kind in kinds else None

    def expect(self, kind: str, wanted: str = "") -> Word:
        if self.word.kind != kind:
            raise self.unexpected(wanted or quote(kind))
        return self.advance()

    def unexpected(self, wanted: str) -> GrammarError:
        found = {"end": "the end of the file", "newline": "the end of the line"}
        seen = found.get(self.word.kind) or quote(self.word.text)
        return self.error(f"expected {wanted}, found {seen}", self.word)

    def error(self, message: str, word: Word, code: str = "syntax") -> GrammarError:
        return grammar_error(code, message, self.span(word))

    def span(self, word: Word) -> Span:
        return self.document.span(word.start, word.end)

    def span_from(self, first: Word) -> Span:
        return self.document.span(first.start, max(self.previous.end, first.start))

    def on_new_line(self) -> bool:
        gap = self.document.text[self.previous.end : self.word.start]
        return self.word.kind == "end" or "\n" in gap or "\r" in gap

    def number(self) -> int:
        word = self.expect("number", "a number")
        if len(word.text) > 9:
            raise self.error("this number is too large", word)
        return int(word.text, 16 if "x" in word.text.lower() else 10)

    @contextmanager
    def nested(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > MAX_NESTING:
            message = f"this nests deeper than the limit of {MAX_NESTING}"
            raise self.error(message, self.word, "limit")
        yield
        self.depth -= 1
