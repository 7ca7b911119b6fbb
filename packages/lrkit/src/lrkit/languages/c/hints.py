"""What an error in C can be told beyond its syntax: a name is no known type, or a macro is at work."""

from __future__ import annotations

import re
import shlex

from attrs import evolve

from lrkit import Diagnostic
from lrkit.languages.c.directives import Directives
from lrkit.languages.c.heuristics import KEYWORD_SLIPS, looks_like_a_macro
from lrkit.languages.c.terminals import MISSING_TYPEDEF, NAME, QUALIFIERS, STORAGE_WORDS, STRING

_PLAIN_VALUES = ("NULL", "EOF", "FILE")
_NEARBY = 120  # characters before an error

_TAG = re.compile(r"\b(struct|union|enum)\s+$")
_NEXT_NAME = re.compile(r"(?:\s|#.*)*+([\w$]+)")
# What stands before a type, and after it: the start of a declarator, or the end of a cast.
_BEFORE_A_TYPE = re.compile(
    rf"(?:[;{{}}(),]|#.*\n|\b(?:{'|'.join(sorted(QUALIFIERS | STORAGE_WORDS))}))\s*$"
)
_AFTER_A_TYPE = re.compile(r"[\s*]*+[^\W\d]|\s*\*[\s*]*+[,)]|\s*\)\s*[\w;]|\s*\(\s*\*\w+\)\s*\(")


class UnknownTypes:
    """Preprocessed text has no record of its variables, so a name is judged by its first use."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._advice: dict[str, str | None] = {}

    def __contains__(self, name: str) -> bool:
        if name not in self._advice:
            self._advice[name] = None if name in KEYWORD_SLIPS else self._judge(name)
        return self._advice[name] is not None

    def _judge(self, name: str) -> str | None:
        text, advice = self._text, "declare it with typedef, or include the header that does"
        for use in re.finditer(rf"{re.escape(name)}\b", text):
            before = text[max(use.start() - _NEARBY, 0) : use.start()]
            if tag := _TAG.search(before):
                advice = f'write "{tag[1]} {name}"'
            elif not re.match(r'[\w$/"]', before[-1:]):
                fits = _BEFORE_A_TYPE.search(before) and _AFTER_A_TYPE.match(text, use.end())
                return advice if fits else None
        return None

    def explain(self, error: Diagnostic) -> Diagnostic:
        """Puts the error at the name that its repair took for a type, if there is one."""
        text, place = self._text, error.span
        marks = (edit.end for edit in error.repair if edit.terminal == MISSING_TYPEDEF)
        found = _NEXT_NAME.match(text, next(marks, len(text)))
        if found is None or found[1] not in self:
            return error
        start, end = found.span(1)
        line = (
            place.line + text.count("\n", place.start, start) - text.count("\n", start, place.start)
        )
        column = start - text.rfind("\n", 0, start)
        return evolve(
            error,
            code="unknown-type",
            message=f'unknown type name "{found[1]}"',
            span=evolve(place, start=start, end=end, line=line, column=column),
            related=(),
            notes=(f"help: {self._advice[found[1]]}",),
        )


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
