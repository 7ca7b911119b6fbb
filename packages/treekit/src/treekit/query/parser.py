"""Reads the pattern language."""

from __future__ import annotations

import re
from typing import NamedTuple

from attrs import evolve, frozen

from treekit._copied.source import Lines, describe_character, quote

MAX_NESTING = 40
MAX_PARTS = 150  # in one pattern

_WORDS = re.compile(
    r"""(?P<skip>\s+|;[^\r\n]*) | (?P<string>"(?:[^"\\]|\\.)*+") | (?P<capture>@[\w.-]+)
      | (?P<predicate>\#[\w-]+[?!]?) | (?P<name>[\w$][\w$@'-]*) | (?P<sign>[()\[\]:!.?*+])""",
    re.VERBOSE | re.DOTALL,
)
_ESCAPES = {"n": "\n", "r": "\r", "t": "\t", "0": "\0", '"': '"', "\\": "\\"}
_TESTS = ("eq", "match", "any-of", "has-ancestor", "has-parent")


class QueryError(ValueError):
    """A pattern that cannot be read, or that names what the grammar lacks, at `line` and `column`."""

    def __init__(self, message: str, text: str, offset: int) -> None:
        super().__init__(message, text, offset)
        self.line, self.column = Lines(text).locate(offset)

    def __str__(self) -> str:
        return f"<query>:{self.line}:{self.column}: error: {self.args[0]}"


class Word(NamedTuple):
    kind: str
    text: str
    offset: int


@frozen(eq=False)
class Pattern:
    """`head` is a name or a string; or the bracket of a choice `[`, or of a run of siblings `(`."""

    head: Word
    parts: tuple[Pattern, ...] = ()
    absent: tuple[Word, ...] = ()  # fields that the node must lack
    closed: bool = False  # whether the last part must match the last child
    field: Word | None = None
    anchored: bool = False  # whether it must directly follow what comes before
    repeat: str = ""
    captures: tuple[str, ...] = ()

    @property
    def repeats(self) -> bool:
        return self.repeat in ("*", "+")

    @property
    def optional(self) -> bool:
        return self.repeat in ("*", "?")


@frozen
class Predicate:
    test: str
    negated: bool
    arguments: tuple[Word, ...]


def parse(text: str) -> list[tuple[Pattern, list[Predicate]]]:
    reader = _Reader(text)
    found: list[tuple[Pattern, list[Predicate]]] = []
    while reader.word.kind != "end" or not found:
        reader.predicates, reader.captures, reader.parts = [], set(), 0
        pattern = reader.pattern(0)
        while reader.at_predicate():
            reader.predicate()
        for word in (word for each in reader.predicates for word in each.arguments):
            if word.kind == "capture" and word.text not in reader.captures:
                raise reader.error(f"this pattern has no capture @{word.text}", word)
        found.append((pattern, reader.predicates))
    return found


class _Reader:
    def __init__(self, text: str) -> None:
        self.text, self.position = text, 0
        self.words: list[Word] = []
        self.predicates: list[Predicate] = []
        self.captures: set[str] = set()
        self.parts = offset = 0
        while offset < len(text):
            found = _WORDS.match(text, offset)
            if found is None:
                unclosed = text[offset] == '"'
                message = (
                    "this string is not closed" if unclosed else describe_character(text[offset])
                )
                raise QueryError(message, text, offset)
            kind, word = str(found.lastgroup), found[0]
            if kind == "string":
                word = re.sub(r"\\(.)", lambda each: _ESCAPES.get(each[1], each[0]), word[1:-1])
            if kind != "skip":
                word = word[1:] if kind == "capture" else word
                self.words.append(Word(word if kind == "sign" else kind, word, offset))
            offset = found.end()
        self.words += [Word("end", "", len(text))] * 2

    @property
    def word(self) -> Word:
        return self.words[self.position]

    def accept(self, *kinds: str) -> Word | None:
        if self.word.kind not in kinds:
            return None
        self.position += 1
        return self.words[self.position - 1]

    def expect(self, wanted: str, *kinds: str) -> Word:
        if word := self.accept(*kinds):
            return word
        seen = "the end" if self.word.kind == "end" else quote(self.word.text)
        raise self.error(f"expected {wanted}, found {seen}", self.word)

    def error(self, message: str, word: Word) -> QueryError:
        return QueryError(message, self.text, word.offset)

    def at_predicate(self) -> bool:
        return self.word.kind == "(" and self.words[self.position + 1].kind == "predicate"

    def pattern(self, depth: int) -> Pattern:
        self.parts += 1
        if depth > MAX_NESTING or self.parts > MAX_PARTS:
            limit = f"{MAX_NESTING} levels and {MAX_PARTS} parts"
            raise self.error(f"this pattern is past the limit of {limit}", self.word)
        field = None
        if self.word.kind == "name" and self.words[self.position + 1].kind == ":":
            field = self.accept("name")
            self.accept(":")
        head = self.expect('a pattern, such as (kind) or "text"', "(", "[", "string", "name")
        if head.kind == "[":
            options = [self.pattern(depth + 1)]
            while not self.accept("]"):
                options.append(self.pattern(depth + 1))
            if any(each.repeat or each.head.kind == "(" for each in options):
                raise self.error("each option of a choice must match one node", head)
            found = Pattern(head, tuple(options))
        elif head.kind == "(":
            found = self.inside(head, depth)
        else:
            found = Pattern(head._replace(kind="any") if head[:2] == ("name", "_") else head)
        repeat, captures = self.accept("?", "*", "+"), list(found.captures)
        while capture := self.accept("capture"):
            captures.append(capture.text)
        self.captures.update(captures)
        if found.head.kind == "(" and (field or repeat or captures):
            raise self.error("a run of siblings takes no field, repeat or capture", head)
        repeats = repeat.text if repeat else found.repeat
        return evolve(found, field=field or found.field, repeat=repeats, captures=tuple(captures))

    def inside(self, opener: Word, depth: int) -> Pattern:
        head = self.accept("name") or opener
        parts, absent, anchored = [], [], False
        while not self.accept(")"):
            if self.word.kind == "end":
                raise self.error('this "(" is never closed', opener)
            if self.accept("."):
                anchored = True
            elif self.accept("!"):
                absent.append(self.expect("a field", "name"))
            elif self.at_predicate():
                self.predicate()
            else:
                part = self.pattern(depth + 1)
                run = part.parts if part.head.kind == "(" else (part,)
                parts += [evolve(run[0], anchored=anchored or run[0].anchored), *run[1:]]
                anchored = False
        if head is opener and len(parts) < 2:
            if not parts:
                raise self.error("expected a kind or a pattern inside these brackets", opener)
            return parts[0]
        return Pattern(head, tuple(parts), tuple(absent), anchored)

    def predicate(self) -> None:
        self.accept("(")
        word, arguments = self.expect("a predicate", "predicate"), []
        while not self.accept(")"):
            arguments.append(self.expect('a capture, a string or ")"', "capture", "string", "name"))
        name = word.text[1:].removesuffix("?")
        test = name.removeprefix("not-")
        if test not in _TESTS:
            known = ", ".join(f"#{each}?" for each in _TESTS)
            raise self.error(
                f"there is no {word.text}; there are {known}, each also with not-", word
            )
        binary = test in ("eq", "match")
        if len(arguments) < 2 or arguments[0].kind != "capture" or (binary and len(arguments) > 2):
            raise self.error(f"{word.text} takes a capture, then what to hold it against", word)
        if test == "match":
            try:
                re.compile(arguments[1].text)
            except (re.error, RecursionError, OverflowError, ValueError) as error:
                raise self.error(f"bad regular expression: {error}", arguments[1]) from None
        self.predicates.append(Predicate(test, name != test, tuple(arguments)))
