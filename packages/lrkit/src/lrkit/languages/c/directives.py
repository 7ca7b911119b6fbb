"""What can be learnt from a C file's directives without preprocessing it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from lrkit.languages.c import standard_types
from lrkit.languages.c.line_markers import MARKER
from lrkit.languages.c.terminals import (
    ATTRIBUTE,
    BASIC_TYPES,
    CALL,
    HEAD,
    ITEM,
    MODIFIER,
    NAME,
    OPERATORS,
    QUALIFIERS,
    STATEMENT_WORDS,
    STORAGE_WORDS,
    STRING,
    TAGS,
    TYPE,
    TYPE_CALL,
    WORD,
)

UNCLEAR = "unclear"  # a macro whose definitions do not tell what it stands for

STANDARD_STRING = re.compile(r"(PRI|SCN)[bdiouxX]\w+|__(FILE|DATE|TIME|TIMESTAMP|VERSION)__")

_INCLUDE = re.compile(r'#\s*(?:include|import)\w*\s*[<"]?([^>"]*)')
_DEFINE = re.compile(r"#\s*define\s+(\w+)(\([^)]*\))?(.*)", re.DOTALL)
_CONDITION = re.compile(r"#\s*(?:if|else|elif)")
_SPLICE = re.compile(r"\\[ \t]*(?:\r\n?|\n)")
_WORD = re.compile(
    r"""/\*.*?(?:\*/|$)|//.*|("(?:[^"\\]|\\.)*"?|\w+|[-+<>=!&|#]{2}|\S)""", re.DOTALL
)
_MODIFIERS = QUALIFIERS | STORAGE_WORDS
_SINGLE_TOKENS = _MODIFIERS | STATEMENT_WORDS | OPERATORS | TAGS | {"{", "}", ";"}
_DECORATIONS = ("__attribute__", "__attribute", "__declspec", "_Alignas", "alignas", "_Pragma")


class Directives:
    """Attributes:
    preprocessed: Whether the text has a preprocessor's line markers.
    from_headers: The terminal of each name that a standard header brings.
    plain: What each macro without arguments stands for: a terminal, or UNCLEAR.
    called: The same for each macro with arguments.
    has_unseen_header: Whether it includes a header that we know nothing of.
    has_conditions: Whether it has lines that a compiler may leave out.
    """

    def __init__(self, text: str, trivia: Sequence[tuple[str, int, int]]) -> None:
        self._trivia = trivia
        markers = (MARKER.match(text, start, end) for start, end in islice(self.places(), 20))
        self.preprocessed = any(marker and not marker[1] for marker in markers)
        self.from_headers: dict[str, str] = {}
        self.plain: dict[str, str] = {}
        self.called: dict[str, str] = {}
        self.has_unseen_header = self.has_conditions = False
        for start, end in () if self.preprocessed else self.places():
            self._read(_SPLICE.sub("", text[start:end]))

    def places(self) -> Iterator[tuple[int, int]]:
        """The start and end of each directive."""
        return ((start, end) for kind, start, end in self._trivia if kind == "DIRECTIVE")

    def _read(self, directive: str) -> None:
        if include := _INCLUDE.match(directive):
            self.has_unseen_header |= include[1] not in standard_types.TYPES
            self.from_headers |= dict.fromkeys(
                standard_types.TYPES.get(include[1], "").split(), TYPE
            )
            self.from_headers |= standard_types.SYNONYMS.get(include[1], {})
        elif define := _DEFINE.match(directive):
            name, words = define[1], [word for word in _WORD.findall(define[3]) if word]
            if define[2]:
                _record(self.called, name, self._role_with_arguments(words))
            elif len(words) == 1 and words[0] in self.called:
                _record(self.called, name, self.called[words[0]])
            else:
                _record(self.plain, name, self._role(words))
        self.has_conditions |= bool(_CONDITION.match(directive))

    def _role_with_arguments(self, words: list[str]) -> str:
        role = self._role(words)
        if role == MODIFIER or role in _MODIFIERS:
            return ATTRIBUTE
        if role in (TYPE, WORD):
            return TYPE_CALL
        return role if role in (HEAD, ITEM, STRING, UNCLEAR) else CALL

    def _role(self, words: list[str]) -> str:
        if len(words) == 1 and words[0] in _SINGLE_TOKENS:
            return words[0]
        if len(words) == 1 and words[0] in self.plain:
            return self.plain[words[0]]
        rest = [
            word
            for word in _without_decorations(words)
            if word not in _MODIFIERS and word != '"C"' and self.plain.get(word) != MODIFIER
        ]
        if not rest:
            return STRING if words == ['"C"'] else MODIFIER
        first, last = rest[0], rest[-1]
        if last in (";", "}") and not (first == "{" and ";" not in rest):
            return ITEM
        if first in ("for", "while", "if", "switch") or self.called.get(first) == HEAD:
            return HEAD if last in (")", "else") else UNCLEAR
        if first[0] in '"#' or last[0] == '"' or STANDARD_STRING.fullmatch(first):
            return STRING
        if BASIC_TYPES.issuperset(rest):
            return WORD
        is_type = (self.plain.get(first) or self.from_headers.get(first)) in (TYPE, WORD)
        if is_type or first in BASIC_TYPES or first in TAGS:
            is_whole = all(word.isidentifier() or word in ("*", "##") for word in rest)
            return TYPE if is_whole else UNCLEAR
        return UNCLEAR if first.isidentifier() else NAME


def _record(roles: dict[str, str], name: str, role: str) -> None:
    """A macro may be defined once in each branch of a condition."""
    both = {roles.get(name, role), role}
    if len(both) == 1:
        roles[name] = role
    elif both <= {MODIFIER, *_MODIFIERS}:
        roles[name] = MODIFIER
    else:
        roles[name] = TYPE if both == {TYPE, WORD} else UNCLEAR


def _without_decorations(words: list[str]) -> list[str]:
    if words[:2] == ["[", "["]:
        return []
    kept, depth, inside = [], 0, False
    for word in words:
        if word in _DECORATIONS:
            inside = True
        elif inside:
            depth += (word == "(") - (word == ")")
            inside = depth > 0
        elif word not in ("__cdecl", "__stdcall", "__fastcall", "__forceinline"):
            kept.append(word)
    return kept
