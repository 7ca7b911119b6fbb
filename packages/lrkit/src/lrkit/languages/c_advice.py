"""What an error in C can be told beyond its syntax: a name is no known type, or a macro is at work."""

from __future__ import annotations

import re
import shlex

from attrs import evolve

from lrkit import Diagnostic
from lrkit.languages.c_directives import Directives
from lrkit.languages.c_guesses import looks_like_a_macro
from lrkit.languages.c_terminals import (
    NAME,
    QUALIFIERS,
    STATEMENT_WORDS,
    STORAGE_WORDS,
    STRING,
    TAGS,
    TYPE_WORDS,
)

_PLAIN_VALUES = ("NULL", "EOF", "FILE")
_NEARBY = 120  # characters before an error

_LEADING = "|".join(sorted(QUALIFIERS | STORAGE_WORDS))
_KEYWORDS = QUALIFIERS | STORAGE_WORDS | STATEMENT_WORDS | TYPE_WORDS | {"sizeof"}
# A name where specifiers may start, and after it the start of a declarator or the end of a cast.
_AS_A_TYPE = re.compile(
    rf"""(?:[;{{}}(,]|^\#.*$|\b(?:{_LEADING})\b) \s*
        (?=(?P<name>[^\W\d]\w*+) (?: [\s*]*+ [^\W\d] | \s*\*[\s*]*[,)] | \s*\)\s*\w ))""",
    re.VERBOSE | re.MULTILINE,
)


class UnknownTypes:
    """In preprocessed text nothing is guessed, and the cheapest repair of `foo x;` is no advice."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._unknown: set[str] = set()

    def explain(self, error: Diagnostic) -> Diagnostic:
        if error.code != "syntax" or "did you mean" in error.message:
            return error
        text, place = self._text, error.span
        first = max(place.start - _NEARBY, 0)
        for found in _AS_A_TYPE.finditer(text, first, place.end + _NEARBY):
            name, (start, end) = found["name"], found.span("name")
            is_next = not text[end : place.start].strip("*) \t\r\n")
            was_made_a_tag = any(
                edit.terminal in TAGS and edit.end <= start and not text[edit.end : start].strip()
                for edit in error.repair
            )
            if start > place.start or not (is_next or was_made_a_tag):
                continue
            if (advice := self._advice(name, start)) is None:
                continue
            self._unknown.add(name)
            line = place.line - text.count("\n", start, place.start)
            column = start - text.rfind("\n", 0, start)
            span = evolve(place, start=start, end=end, line=line, column=column)
            message = f'unknown type name "{name}"'
            return evolve(error, span=span, message=message, related=(), notes=(f"help: {advice}",))
        return error

    def _advice(self, name: str, start: int) -> str | None:
        """None if the name has come before, other than as a tag: it may be a variable's."""
        if name in _KEYWORDS:
            return None
        text, advice = self._text, "declare it with typedef, or include the header that does"
        for use in re.compile(rf"{name}\b").finditer(text, 0, start):
            before = text[max(use.start() - 20, 0) : use.start()]
            if tag := re.search(r"\b(struct|union|enum)\s+$", before):
                return f'write "{tag[1]} {name}"'
            if not (re.search(r"\w$", before) or name in self._unknown):
                return None
        return advice


def with_advice_to_preprocess(error: Diagnostic) -> Diagnostic:
    file = error.span.file
    file = shlex.quote(file) if file.isprintable() and file[:1] != "<" else "FILE"
    advice = (
        "note: macros and #if are not carried out; if one is at work here, preprocess: "
        f"cc -E {file} | lrkit parse c -"
    )
    return evolve(error, notes=(*error.notes, advice))


def may_need_preprocessing(text: str, directives: Directives, error: Diagnostic) -> bool:
    if error.code not in ("syntax", "skipped"):  # no macro mends a bad token, but #if may hide it
        return directives.has_conditions and error.code != "encoding"
    if directives.has_unseen_header or directives.has_conditions or directives.called:
        return True
    if not {NAME, STRING}.issuperset(directives.plain.values()):
        return True
    nearby = text[max(error.span.start - _NEARBY, 0) : error.span.end]
    names = re.findall(r"\b[^\W\d]\w*", re.sub(r'".*?"|#.*', "", nearby))
    return any(
        looks_like_a_macro(name) and name not in _PLAIN_VALUES and name not in directives.plain
        for name in names
    ) or any(name in directives.plain for name in names[-2:])
