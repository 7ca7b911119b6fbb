"""Splits a grammar file into lexemes, for the recursive-descent parsers of the formats.

A lexeme is one name, literal, pattern or sign of the grammar file. Messages and the manual call it a
word. It is not called a token, because tokens are what the grammar itself defines. lexkit cannot do
this job, as lrkit must work where lexkit is not installed.
"""

from __future__ import annotations

import re
import sys
from itertools import islice

from lrkit._copied.source import describe_character, describe_undecodable, quote
from lrkit.diagnostics.errors import GrammarError, grammar_error
from lrkit.diagnostics.spans import Document, Span
from lrkit.grammar.ast import MAX_NESTING

MAX_WORDS = 300_000  # The lexemes in one file.
MAX_PRIORITY_LENGTH = 4300  # By default, Python converts no more digits than this.

BYTE_ORDER_MARK = "\ufeff"
CONTROL_Z = "\x1a"  # DOS editors put it at the very end of a file, where it is ignored.

_MAX_NUMBER_LENGTH = 9  # A number of this many characters always fits in 32 bits.
_DESCRIPTIONS = {"end": "the end of the file", "newline": "the end of the line"}


class MergedDocument(Document):
    """The text of many files, each of which kept within MAX_WORDS when it was read."""


class Lexeme:
    """One piece of a grammar file.

    Attributes:
        kind: The name of the group that matched it. For a sign such as ";" it is the sign itself, and
            at the end of the file it is "end".
        text: Its text, as written.
        start: The offset of its first character.
        end: The offset just past its last character.
    """

    def __init__(self, kind: str, text: str, start: int, end: int) -> None:
        self.kind = kind
        self.text = text
        self.start = start
        self.end = end


def refuse_undecodable(document: Document, start: int, end: int) -> None:
    """Raises an error if this part of the text has a byte that could not be decoded.

    Decoding keeps such a byte as a lone surrogate, so that it is harmless in a comment.
    """
    if match := re.compile("[\udc80-\udcff]").search(document.text, start, end):
        message = describe_undecodable(match[0])
        raise grammar_error("encoding", message, document.span(*match.span()))


def _too_many_words(span: Span) -> GrammarError:
    message = f"the grammar has more words than the limit of {MAX_WORDS:,}"
    return grammar_error("limit", message, span)


def check_word_count(document: Document) -> None:
    """Applies MAX_WORDS to the textbook formats, which are read without a GrammarScanner."""
    # A word starts after a blank, and at each character that can separate symbols without a blank.
    words = re.finditer(r"\S[^\s|｜<,\\]*", document.text)
    if first_excess := next(islice(words, MAX_WORDS, None), None):
        raise _too_many_words(document.span(*first_excess.span()))


def lexeme_pattern(skip: str, lexemes: str, flags: int = 0) -> re.Pattern[str]:
    """Joins two verbose patterns: that of a blank or a comment, and that of a lexeme.

    The second has a named group for each kind. What the group `sign` matches is its own kind.
    """
    # The lexeme is optional, so that a match ends at a bad character, or at the end of the text.
    # The branch `(?!)` never matches. Without it, Python before 3.11.5 keeps what a failed branch of
    # a possessive repetition has read.
    return re.compile(f"(?:{skip} | (?!))*+ (?:{lexemes})?", re.VERBOSE | flags)


class GrammarScanner:
    """Scans a grammar file on demand, one lexeme ahead. Each format's parser is a subclass.

    Attributes:
        pattern: Matches what is to be passed over, and then one lexeme. `lexeme_pattern` makes it.
        current: The next lexeme, which has not been consumed yet.
        previous: The last lexeme that was consumed.
        depth: The number of brackets that are open, which MAX_NESTING bounds.
        count: The number of lexemes consumed, which MAX_WORDS bounds.
    """

    def __init__(self, document: Document, pattern: re.Pattern[str]) -> None:
        self.document = document
        self.pattern = pattern
        self._scanned_ahead: Lexeme | None = None  # What `peek` has found after `current`.
        self.depth = 0
        self.count = 0
        self.previous = Lexeme("start", "", 0, 0)
        self.current = self.scan(1 if document.text.startswith(BYTE_ORDER_MARK) else 0)

    def scan(self, position: int) -> Lexeme:
        """The first lexeme at or after an offset. Nothing is consumed."""
        match = self.pattern.match(self.document.text, position)
        assert match is not None
        kind = match.lastgroup
        if kind is not None:
            start, end = match.span(kind)
            text = match[kind]
            if not text.isascii():
                refuse_undecodable(self.document, start, end)
            return Lexeme(text if kind == "sign" else kind, text, start, end)
        # The slice of two characters equals CONTROL_Z only if that is the last character.
        if self.document.text[match.end() : match.end() + 2] not in ("", CONTROL_Z):
            raise self._bad_character(match.end())
        # An error at the end is shown right after the last lexeme, not below any comments.
        return Lexeme("end", "", self.previous.end, self.previous.end)

    def _bad_character(self, position: int) -> GrammarError:
        character = self.document.text[position]
        if character == "/":
            message = "this pattern is not closed on its line"
        elif character in "\"'":
            message = "this literal is not closed on its line"
        else:
            message = describe_character(character)
        return grammar_error("syntax", message, self.document.span(position, position + 1))

    def advance(self) -> Lexeme:
        """Consumes the current lexeme, and returns it."""
        lexeme = self.previous = self.current
        if lexeme.kind != "end":
            self.count += 1
            if self.count > MAX_WORDS and not isinstance(self.document, MergedDocument):
                raise _too_many_words(self.span(lexeme))
            self.current = self._scanned_ahead or self.scan(lexeme.end)
            self._scanned_ahead = None
        return lexeme

    def peek(self) -> Lexeme:
        """The lexeme after the current one."""
        if self.current.kind == "end":
            return self.current
        lexeme = self._scanned_ahead or self.scan(self.current.end)
        if lexeme.kind != "end":  # The place of the end depends on what has been consumed.
            self._scanned_ahead = lexeme
        return lexeme

    def accept(self, *kinds: str) -> Lexeme | None:
        """Consumes the current lexeme if it has one of these kinds."""
        return self.advance() if self.current.kind in kinds else None

    def expect(self, kind: str, wanted: str = "") -> Lexeme:
        """Consumes a lexeme that must have this kind. `wanted` is what an error calls it."""
        if self.current.kind != kind:
            raise self.unexpected(wanted or quote(kind))
        return self.advance()

    def unexpected(self, wanted: str) -> GrammarError:
        actual = _DESCRIPTIONS.get(self.current.kind) or quote(self.current.text)
        return self.error(f"expected {wanted}, found {actual}", self.current)

    def error(self, message: str, lexeme: Lexeme, code: str = "syntax") -> GrammarError:
        return grammar_error(code, message, self.span(lexeme))

    def span(self, lexeme: Lexeme) -> Span:
        return self.document.span(lexeme.start, lexeme.end)

    def span_from(self, first: Lexeme) -> Span:
        """From `first` to the last lexeme consumed. It is empty if `first` is not consumed yet."""
        return self.document.span(first.start, max(self.previous.end, first.start))

    def on_new_line(self) -> bool:
        """Whether the line of the previous lexeme ends before the current lexeme."""
        gap = self.document.text[self.previous.end : self.current.start]
        return self.current.kind == "end" or "\n" in gap or "\r" in gap

    def parse_number(self, max_length: int = _MAX_NUMBER_LENGTH) -> int:
        lexeme = self.expect("number", "a number")
        if len(lexeme.text) > max_length:
            message = f"this number is too large for the limit of {max_length:,} characters"
            raise self.error(message, lexeme)
        return int(lexeme.text)

    def parse_priority(self) -> int:
        """A priority is only compared with others, so it need not fit in 32 bits."""
        convertible = sys.get_int_max_str_digits() or MAX_PRIORITY_LENGTH
        return self.parse_number(min(convertible, MAX_PRIORITY_LENGTH))

    def enter(self) -> None:
        """Counts one level of brackets, so that the parser's recursion is bounded."""
        self.depth += 1
        if self.depth > MAX_NESTING:
            message = f"this nests deeper than the limit of {MAX_NESTING}"
            raise self.error(message, self.current, "limit")

    def leave(self) -> None:
        self.depth -= 1
