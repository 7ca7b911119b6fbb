"""Learns what it can from a C file's directives, without preprocessing the file.

An `#include` of a known header brings that header's type names. A `#define` gives its macro a role:
the terminal that the macro's name should count as, judged from the first and last words of its body.

    #define local static            "static"
    #define LONG long               MACRO_WORD
    #define TEXT char *             TYPE_NAME
    #define API                     MACRO_MODIFIER
    #define SIZE 10                 IDENTIFIER, since it is an ordinary value
    #define EACH(p) for (; p; p++)  MACRO_HEAD
    #define erase remove            UNCLEAR

A role holds for the whole file. Conditions such as `#if` are not evaluated, and `#undef` is ignored.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from lrkit.languages.c.line_markers import LINE_MARKER
from lrkit.languages.c.standard_types import HEADER_SYNONYMS, HEADER_TYPES
from lrkit.languages.c.terminals import (
    BASIC_TYPES,
    IDENTIFIER,
    MACRO_ATTRIBUTE,
    MACRO_CALL,
    MACRO_HEAD,
    MACRO_ITEM,
    MACRO_MODIFIER,
    MACRO_TYPE,
    MACRO_WORD,
    OPERATORS,
    QUALIFIERS,
    STATEMENT_WORDS,
    STORAGE_WORDS,
    STRING,
    TAG_KEYWORDS,
    TYPE_NAME,
)

UNCLEAR = "unclear"  # The role of a macro whose definitions do not tell what it stands for.

# The standard macros that stand for strings, such as PRIu64 and __FILE__.
STANDARD_STRING = re.compile(r"(PRI|SCN)[bdiouxX]\w+|__(FILE|DATE|TIME|TIMESTAMP|VERSION)__")

# A preprocessor's output has a line marker near its top, so only so many directives are searched.
_MARKER_SEARCH_LENGTH = 20

_INCLUDE = re.compile(r'#\s*(?:include|import)\w*\s*[<"]?(?P<header>[^>"]*)')
_DEFINE = re.compile(r"#\s*define\s+(?P<name>\w+)(?P<parameters>\([^)]*\))?(?P<body>.*)", re.DOTALL)
_CONDITION = re.compile(r"#\s*(?:if|else|elif)")
_SPLICE = re.compile(r"\\[ \t]*(?:\r\n?|\n)")
# A rough lexer for a macro's body. A comment matches too, but leaves the group empty.
_WORD = re.compile(
    r"""/\*.*?(?:\*/|$)|//.*|("(?:[^"\\]|\\.)*"?|\w+|[-+<>=!&|#]{2}|\S)""", re.DOTALL
)
_MODIFIERS = QUALIFIERS | STORAGE_WORDS
# A macro whose whole body is one of these tokens simply counts as that token.
_SINGLE_TOKENS = _MODIFIERS | STATEMENT_WORDS | OPERATORS | TAG_KEYWORDS | {"{", "}", ";"}
_ATTRIBUTE_WORDS = ("__attribute__", "__attribute", "__declspec", "_Alignas", "alignas", "_Pragma")
_MICROSOFT_MODIFIERS = ("__cdecl", "__stdcall", "__fastcall", "__forceinline")


class CDirectives:
    """What the directives of one text tell.

    Attributes:
        preprocessed: Whether the text has a preprocessor's line markers. If it does, the other
            attributes stay empty.
        header_names: The terminal of each name that an included, known header declares.
        object_macros: The role of each macro without parameters: a terminal, or UNCLEAR.
        function_macros: The same for each macro with parameters.
        has_unknown_header: Whether it includes a header that `standard_types` does not list.
            Any name may then be a type or a macro.
        has_conditions: Whether it has an `#if` or the like, so that a compiler may skip some lines.
    """

    def __init__(self, text: str, trivia: Sequence[tuple[str, int, int]]) -> None:
        self._trivia = trivia
        self.preprocessed = self._is_preprocessed(text)
        self.header_names: dict[str, str] = {}
        self.object_macros: dict[str, str] = {}
        self.function_macros: dict[str, str] = {}
        self.has_unknown_header = False
        self.has_conditions = False
        if not self.preprocessed:
            for start, end in self.spans():
                self._read(_SPLICE.sub("", text[start:end]))

    def spans(self) -> Iterator[tuple[int, int]]:
        """The start and end of each directive."""
        return ((start, end) for kind, start, end in self._trivia if kind == "DIRECTIVE")

    def _is_preprocessed(self, text: str) -> bool:
        """Only a marker like `# 1 "a.c"` counts. `#line 1` is found in ordinary source files too."""
        for start, end in islice(self.spans(), _MARKER_SEARCH_LENGTH):
            marker = LINE_MARKER.match(text, start, end)
            if marker and not marker["keyword"]:
                return True
        return False

    def _read(self, directive: str) -> None:
        if include := _INCLUDE.match(directive):
            header = include["header"]
            self.has_unknown_header |= header not in HEADER_TYPES
            self.header_names |= dict.fromkeys(HEADER_TYPES.get(header, "").split(), TYPE_NAME)
            self.header_names |= HEADER_SYNONYMS.get(header, {})
        elif define := _DEFINE.match(directive):
            name = define["name"]
            body = [word for word in _WORD.findall(define["body"]) if word]
            if define["parameters"]:
                _add_role(self.function_macros, name, self._function_macro_role(body))
            elif len(body) == 1 and body[0] in self.function_macros:  # It is another name for one.
                _add_role(self.function_macros, name, self.function_macros[body[0]])
            else:
                _add_role(self.object_macros, name, self._object_macro_role(body))
        elif _CONDITION.match(directive):
            self.has_conditions = True

    def _function_macro_role(self, body: list[str]) -> str:
        role = self._object_macro_role(body)
        if role == MACRO_MODIFIER or role in _MODIFIERS:
            return MACRO_ATTRIBUTE
        if role in (TYPE_NAME, MACRO_WORD):
            return MACRO_TYPE
        return role if role in (MACRO_HEAD, MACRO_ITEM, STRING, UNCLEAR) else MACRO_CALL

    def _object_macro_role(self, body: list[str]) -> str:
        if len(body) == 1 and body[0] in _SINGLE_TOKENS:
            return body[0]
        if len(body) == 1 and body[0] in self.object_macros:
            return self.object_macros[body[0]]
        words = [
            word
            for word in _without_attributes(body)
            if word not in _MODIFIERS
            and word != '"C"'  # as in `extern "C"`
            and self.object_macros.get(word) != MACRO_MODIFIER
        ]
        if not words:  # `static inline`
            return STRING if body == ['"C"'] else MACRO_MODIFIER
        first, last = words[0], words[-1]
        is_initializer = first == "{" and last == "}" and ";" not in words  # `{ 0, 0 }`
        if last in (";", "}") and not is_initializer:  # `count++;`
            return MACRO_ITEM
        is_head = self.function_macros.get(first) == MACRO_HEAD
        if is_head or first in ("for", "while", "if", "switch"):  # `for (;;)`
            return MACRO_HEAD if last in (")", "else") else UNCLEAR
        if first[0] in '"#' or last[0] == '"' or STANDARD_STRING.fullmatch(first):  # `"v1"` or `#x`
            return STRING
        if BASIC_TYPES.issuperset(words):  # `unsigned long`
            return MACRO_WORD
        first_role = self.object_macros.get(first) or self.header_names.get(first)
        if first_role in (TYPE_NAME, MACRO_WORD) or first in BASIC_TYPES or first in TAG_KEYWORDS:
            is_only_a_type = all(word.isidentifier() or word in ("*", "##") for word in words)
            return TYPE_NAME if is_only_a_type else UNCLEAR  # `struct node *`, but not `int a[2]`
        return UNCLEAR if first.isidentifier() else IDENTIFIER


def _add_role(roles: dict[str, str], name: str, role: str) -> None:
    """Merges a role with any earlier one, since each branch of an `#if` may define the macro."""
    both = {roles.get(name, role), role}
    if len(both) == 1:
        roles[name] = role
    elif both <= {MACRO_MODIFIER, *_MODIFIERS}:
        roles[name] = MACRO_MODIFIER
    else:
        roles[name] = TYPE_NAME if both == {TYPE_NAME, MACRO_WORD} else UNCLEAR


def _without_attributes(body: list[str]) -> list[str]:
    """Drops `__attribute__((cold))` and the like. A body that starts with `[[` is dropped whole."""
    if body[:2] == ["[", "["]:
        return []
    kept = []
    in_attribute = False
    depth = 0  # of the attribute's brackets
    for word in body:
        if word in _ATTRIBUTE_WORDS:
            in_attribute = True
        elif in_attribute:
            if word == "(":
                depth += 1
            elif word == ")":
                depth -= 1
            in_attribute = depth > 0
        elif word not in _MICROSOFT_MODIFIERS:
            kept.append(word)
    return kept
