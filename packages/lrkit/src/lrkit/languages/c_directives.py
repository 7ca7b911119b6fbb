"""What can be learnt from a C file's directives without preprocessing it."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property

from attrs import evolve

from lrkit import Span
from lrkit.languages import c_headers

_MARKER = re.compile(r'#\s*(line\s+)?([0-9]{1,10})(?:\s+"((?:[^"\\]|\\.)*)")?')
_INCLUDE = re.compile(r'#\s*include\s*[<"]([^>"]*)')
_DEFINE = re.compile(r"#\s*define\s+(\w+)(\()?(.*)", re.DOTALL)
_NOISE = re.compile(r"/\*.*?\*/|//.*|\\\r?\n|(?:__attribute__|__declspec)\s*\(.*\)", re.DOTALL)

MODIFIER_WORDS = frozenset(
    [
        "static",
        "extern",
        "inline",
        "__inline",
        "__inline__",
        "const",
        "volatile",
        "register",
        "restrict",
        "__restrict",
        "__restrict__",
        "_Noreturn",
        "_Thread_local",
        "__thread",
        "__cdecl",
        "__stdcall",
        "__forceinline",
    ]
)
TYPE_WORDS = frozenset(
    [
        "void",
        "char",
        "short",
        "int",
        "long",
        "float",
        "double",
        "signed",
        "unsigned",
        "_Bool",
        "struct",
        "union",
        "enum",
    ]
)


class Directives:
    """Attributes:
    preprocessed: Whether the text has a preprocessor's line markers.
    kinds: The terminal of each name that an included header or a simple macro gives one.
    functions: The macros that take arguments.
    macros: All macros.
    opaque: Whether something may hide from us: a macro, a condition or an unknown header.
    """

    def __init__(self, text: str, trivia: Sequence[tuple[str, int, int]]) -> None:
        self._text = text
        self._places = [(start, end) for kind, start, end in trivia if kind == "DIRECTIVE"]
        markers = (_MARKER.match(text, start, end) for start, end in self._places[:20])
        self.preprocessed = any(marker and not marker[1] for marker in markers)
        self.kinds: dict[str, str] = {}
        self.functions: set[str] = set()
        self.macros: set[str] = set()
        self.opaque = False
        for start, end in () if self.preprocessed else self._places:
            self._read(text[start:end])

    def _read(self, directive: str) -> None:
        include, define = _INCLUDE.match(directive), _DEFINE.match(directive)
        if include and include[1] in c_headers.TYPES:
            self.kinds |= dict.fromkeys(c_headers.TYPES[include[1]].split(), "TYPE_NAME")
            self.kinds |= dict.fromkeys(c_headers.MODIFIERS.get(include[1], "").split(), "MACRO")
            return
        self.opaque = True
        if define:
            self.macros.add(define[1])
            if define[2]:
                self.functions.add(define[1])
            elif kind := self._kind_of(_NOISE.sub(" ", define[3]).strip()):
                self.kinds[define[1]] = kind

    def _kind_of(self, body: str) -> str | None:
        if body.startswith('"') and body.endswith('"'):
            return "STRING"
        words = body.replace("*", " ").split()
        rest = [w for w in words if w not in MODIFIER_WORDS and self.kinds.get(w) != "MACRO"]
        if not rest:
            return None if "*" in body else "MACRO"
        is_type = rest[0] in TYPE_WORDS or self.kinds.get(rest[0]) == "TYPE_NAME"
        return "TYPE_NAME" if is_type and all(map(str.isidentifier, rest)) else None

    @cached_property
    def _markers(self) -> list[tuple[int, int, str | None]]:
        """Where each ends, the number of the next line, and the file."""
        found: list[tuple[int, int, str | None]] = []
        for start, end in self._places:
            if marker := _MARKER.match(self._text, start, end):
                file = marker[3] and re.sub(r'\\([\\"])', r"\1", marker[3])
                found.append((end, int(marker[2]), file or (found[-1][2] if found else None)))
        return found

    def relocate(self, span: Span) -> Span:
        """The place in the original file, going by the line markers."""
        index = bisect_right(self._markers, span.start, key=lambda marker: marker[0]) - 1
        if index < 0:
            return span
        end, line, file = self._markers[index]
        below = len(re.findall(r"\r\n?|\n", self._text[end : span.start]))
        return evolve(span, file=file or span.file, line=line + max(below - 1, 0))
