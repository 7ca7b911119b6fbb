"""Adds to an error in C what the grammar alone cannot tell.

In preprocessed text, the syntax error in `Widget *w;` becomes `unknown type name "Widget"`. In other
text, an error that a macro or an `#if` may have caused gets a note on how to preprocess the file.
"""

from __future__ import annotations

import re
import shlex

from attrs import evolve

from lrkit import Diagnostic
from lrkit.languages.c.directives import CDirectives
from lrkit.languages.c.heuristics import MISSPELT_KEYWORDS, looks_like_a_macro
from lrkit.languages.c.terminals import (
    IDENTIFIER,
    MISSING_TYPEDEF,
    QUALIFIERS,
    STORAGE_WORDS,
    STRING,
)

_HARMLESS_NAMES = ("NULL", "EOF", "FILE")  # They look like macros, but never upset the syntax.
_LOOK_BACK = 120  # How many characters before an error or a name are examined.

_TAG_KEYWORD = re.compile(r"\b(struct|union|enum)\s+$")
_NEXT_NAME = re.compile(r"(?:\s|#.*)*+([\w$]+)")  # It skips blanks and line markers.
# Before a type comes punctuation, a directive, or a word such as `const` or `static`.
_BEFORE_A_TYPE = re.compile(
    rf"(?:[;{{}}(),]|#.*\n|\b(?:{'|'.join(sorted(QUALIFIERS | STORAGE_WORDS))}))\s*$"
)
# After it comes the start of a declarator, or the end of a cast.
_AFTER_A_TYPE = re.compile(
    r"[\s*]*+[^\W\d]"  # `T x` or `T *x`
    r"|\s*\*[\s*]*+[,)]"  # `T *,` or `T *)`
    r"|\s*\)\s*[\w;]"  # `(T) x` or `f(T);`
    r"|\s*\(\s*\*\w+\)\s*\("  # `T (*f)(`
)


class UnknownTypeHints:
    """Finds the names that a preprocessed text uses as types, though no typedef declares them.

    The scopes keep no record of the variables in such a text, so they cannot tell whether a name is
    undeclared. Instead, a name is judged by the characters around its first use.
    """

    def __init__(self, text: str) -> None:
        self._text = text
        # The hint for each name that has been judged, or None if it is not used as a type.
        self._hints: dict[str, str | None] = {}

    def is_used_as_type(self, name: str) -> bool:
        if name not in self._hints:
            self._hints[name] = None if name in MISSPELT_KEYWORDS else self._find_hint(name)
        return self._hints[name] is not None

    def _find_hint(self, name: str) -> str | None:
        text = self._text
        hint = "declare it with typedef, or include the header that does"
        for use in re.finditer(rf"{re.escape(name)}\b", text):
            before = text[max(use.start() - _LOOK_BACK, 0) : use.start()]
            if keyword := _TAG_KEYWORD.search(before):  # After `struct node`, a bare `node *p;`.
                hint = f'write "{keyword[1]} {name}"'
            elif not re.match(r'[\w$/"]', before[-1:]):  # It is not in a longer name or a path.
                is_type = _BEFORE_A_TYPE.search(before) and _AFTER_A_TYPE.match(text, use.end())
                return hint if is_type else None
        return None

    def explain(self, error: Diagnostic) -> Diagnostic:
        """If the error's repair took a name for a type, returns an error about that name instead."""
        text = self._text
        insertions = (edit.end for edit in error.repair if edit.terminal == MISSING_TYPEDEF)
        match = _NEXT_NAME.match(text, next(insertions, len(text)))
        if match is None or not self.is_used_as_type(name := match[1]):
            return error
        start, end = match.span(1)
        span = error.span
        # The name may be before or after the error. One of these two counts is always 0.
        line = span.line + text.count("\n", span.start, start) - text.count("\n", start, span.start)
        column = start - text.rfind("\n", 0, start)
        return evolve(
            error,
            code="unknown-type",
            message=f'unknown type name "{name}"',
            span=evolve(span, start=start, end=end, line=line, column=column),
            related=(),
            notes=(f"help: {self._hints[name]}",),
        )


def with_hint_to_preprocess(error: Diagnostic) -> Diagnostic:
    file = error.span.file
    # A name such as "<stdin>" is not a path.
    file = shlex.quote(file) if file.isprintable() and not file.startswith("<") else "FILE"
    hint = (
        "note: macros and #if are not carried out; if one is at work here, preprocess: "
        f"cc -E {file} | lrkit parse c -"
    )
    return evolve(error, notes=(*error.notes, hint))


def may_need_preprocessing(text: str, directives: CDirectives, error: Diagnostic) -> bool:
    """Whether the error might go away if the text were preprocessed."""
    if error.code not in ("syntax", "skipped"):
        # No macro can mend a bad token, but an #if may hide it.
        return directives.has_conditions and error.code != "encoding"
    if directives.has_unknown_header or directives.has_conditions or directives.function_macros:
        return True
    macros = directives.object_macros
    if not {IDENTIFIER, STRING}.issuperset(macros.values()):
        return True
    # The file's own macros are all simple values. They matter only if one is right at the error.
    nearby = text[max(error.span.start - _LOOK_BACK, 0) : error.span.end]
    code = re.sub(r'".*?"|#.*', "", nearby)  # without its strings and directives
    names = re.findall(r"\b[^\W\d]\w*", code)
    if any(name in macros for name in names[-2:]):
        return True
    return any(
        looks_like_a_macro(name) and name not in _HARMLESS_NAMES and name not in macros
        for name in names
    )
